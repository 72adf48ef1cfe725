"""What studies, QC series and other budgets offer to an input, and reading it from them."""

import copy
import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from uncertainty.budgeting.additions import dof_between_groups
from uncertainty.budgeting.checks import FAILED_CONTROL
from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.equations.definition import Input, Link
from uncertainty.budgeting.equations.known import Found, Known, estimated
from uncertainty.budgeting.equations.linked_budget import of_budget
from uncertainty.budgeting.estimate import Concern, Effect, Estimate
from uncertainty.budgeting.evidence import Evidence, Source, load_evidence, name_of
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.lines import period_text
from uncertainty.metrology.numbers import mean_and_s, per_cent
from uncertainty.metrology.precision import anova
from uncertainty.models import Budget, Component, QCSeries, Study
from uncertainty.phrases import Notice, Phrase, Refusal
from uncertainty.procedures.sampling import method_in_use

RECOVERY, RESPONSE = "recovery", "response"
SAMPLING, SAMPLING_LOG = OF_SAMPLING = ("sampling", "sampling_log")
_SAMPLE = "sample "
_LABELS = {
    "result": Phrase("its result"),
    "mean": Phrase("the mean"),
    "relative": Phrase("relative precision, on the value given"),
    "absolute": Phrase("absolute precision, on the value given"),
    RECOVERY: Phrase("the mean recovery, as a fraction"),
    "bias": Phrase("uncorrected bias, on the value given"),
    "uncertainty": Phrase("its uncertainty, on the value given"),
    RESPONSE: Phrase("responses, read off the line"),
    SAMPLING: Phrase("sampling, relative, on the value given"),
    SAMPLING_LOG: Phrase("sampling, as z in a factor exp(z)"),
}
NEEDS_VALUE = ("relative", "absolute", "bias", "uncertainty", SAMPLING)
"""These give a spread alone. On a value of 1 a relative one is a factor, and on 0 an absolute one a correction."""


def _relative(key: str, dof: Callable[[Any], float | None]) -> Callable[[Any], Known]:
    return lambda found: estimated(None, None, _required(found[key]), dof(found))


def _absolute(key: str, dof: Callable[[Any], float | None]) -> Callable[[Any], Known]:
    return lambda found: estimated(None, _required(found[key]), None, dof(found))


def _required(figure: float | None) -> float:
    if figure is None:
        raise Refusal("the study does not give this figure")
    return figure


def _recovery(found: dict[str, Any]) -> Known:
    return estimated(1 / _required(found["correction_factor"]), None, found["u_correction_pct"], found["n"] - 1)


def _own_dof(found: dict[str, Any]) -> float | None:
    return found["dof"]


_STUDIES: dict[str, dict[str, Callable[[Any], Known]]] = {
    "calibration": {RESPONSE: lambda found: Known(None, distribution="t", dof=found["dof"], line=found["line"])},
    "standard_addition": {"result": lambda found: estimated(found["value"], found["u"], None, found["dof"])},
    "precision": {"relative": _relative("u_pct", _own_dof), "absolute": _absolute("u", _own_dof)},
    "replicates": {
        "mean": lambda found: estimated(_required(found["mean"]), found["u_mean"], None, found["dof"]),
        "relative": _relative("cv_pct", _own_dof),
        "absolute": _absolute("s", _own_dof),
    },
    "duplicates": {
        "relative": _relative("cv_pooled_pct", lambda found: found["n_relative"]),
        "absolute": _absolute("s_pooled", lambda found: found["n"]),
    },
    "homogeneity": {"relative": _relative("cv_between_pct", _own_dof)},
    "consensus": {
        "mean": lambda found: estimated(found["robust_mean"], _required(found["u_assigned"]), None, found["n"] - 1)
    },
    "horwitz": {"relative": _relative("rsd_pct", lambda found: None)},
    "bias_from_recovery": {RECOVERY: _recovery, "bias": _relative("u_bias_pct", lambda found: found["n"])},
    "bias_from_reference": {RECOVERY: _recovery, "bias": _relative("u_bias_pct", lambda found: found["n"] - 1)},
    "bias_from_comparisons": {"bias": _relative("u_bias_pct", lambda found: found["n"])},
}
_BIAS_KINDS = {QCSeries.Kind.SPIKE.value: "qc_recovery", QCSeries.Kind.REFERENCE.value: "qc_reference"}


@dataclass(frozen=True)
class Offer:
    link: Link
    source: str
    label: Phrase


def _label(aspect: str) -> Phrase:
    return _LABELS.get(aspect) or Phrase("sample {name}", name=aspect.removeprefix(_SAMPLE))


def _aspects(source: Source) -> list[str]:
    if isinstance(source, Budget):
        return ["result" if source.route == EQUATION else "uncertainty"]
    if isinstance(source, Study):
        if source.procedure == "sampling":
            return [SAMPLING_LOG if method_in_use(source.result, source.choices) == "log" else SAMPLING]
        samples = [_SAMPLE + each["name"] for each in source.result.get("predictions", [])]
        return [*_STUDIES.get(source.procedure, {}), *samples]
    if source.kind in _BIAS_KINDS:
        return ["relative", "absolute", RECOVERY, "bias"]
    return ["relative", "absolute"] if source.kind == QCSeries.Kind.DUPLICATES else ["relative", "absolute", "mean"]


def _type_of(source: Source) -> str:
    return "budget" if isinstance(source, Budget) else "study" if isinstance(source, Study) else "series"


def offers_of(measurand_id: int) -> list[Offer]:
    own = {"measurand": measurand_id, "retired": False}
    budgets = Budget.objects.filter(**own).select_related("measurand__method", "measurand__matrix")
    sources: list[Source] = [
        *Study.objects.filter(**own).order_by("-date", "-pk"),
        *QCSeries.objects.filter(**own).order_by("pk"),
        *budgets.defer("live", "simulation").order_by("pk"),
    ]
    return [
        Offer(Link(_type_of(source), source.pk, aspect, measurand_id), name_of(source), _label(aspect))
        for source in sources
        for aspect in _aspects(source)
    ]


class Sources:
    """The records that some links name, wherever they belong."""

    def __init__(self, evidence: Evidence, links: Iterable[Link]) -> None:
        links = list(links)
        elsewhere = {link.measurand for link in links if link.type != "budget"} - {evidence.measurand.pk}
        loaded = [evidence, *(load_evidence(elsewhere) if elsewhere else [])]
        self.evidence = {each.measurand.pk: each for each in loaded}
        self.own, self.budgets = evidence.measurand.pk, evidence.others
        if missing := {link.id for link in links if link.type == "budget"} - self.budgets.keys():
            others = Budget.objects.select_related("measurand__method", "measurand__matrix")
            self.budgets = self.budgets | others.in_bulk(missing)

    def record(self, link: Link) -> Source:
        try:
            if link.type == "budget":
                return self.budgets[link.id]
            evidence = self.evidence[link.measurand]
            return evidence.studies[link.id] if link.type == "study" else evidence.results[link.id].series
        except KeyError:
            raise Refusal("its source does not exist") from None

    def read(self, given: Input) -> Found:
        assert given.link is not None
        link, source = given.link, self.record(given.link)
        owner = source.measurand if isinstance(source, Budget) else self.evidence[link.measurand].measurand
        if source.retired or (owner.retired and owner.pk != self.own):
            raise Refusal("“{source}” is retired; link it to something else", source=name_of(source))
        if link.aspect not in _aspects(source):
            raise Refusal("“{source}” no longer offers {label}", source=name_of(source), label=_label(link.aspect))
        if isinstance(source, Budget):
            found = of_budget(source, given.value)
        elif isinstance(source, Study):
            found = _of_study(source, link.aspect, given)
            found.effects = _effects_of(source, link.aspect, self.evidence[link.measurand])
        else:
            found = _of_series(period_of(given, source), link.aspect, self.evidence[link.measurand])
        if link.aspect in NEEDS_VALUE:
            if given.value == 0 and not found.known.absolute:
                raise Refusal("a relative uncertainty means nothing at a level of zero")
            found.known.value = given.value
        found.basis.insert(0, Phrase("“{source}”: {label}", source=name_of(source), label=_label(link.aspect)))
        found.source = {"type": link.type, "id": link.id, "name": name_of(source)} | (found.source or {})
        found.roots = sorted({f"{link.type}:{link.id}", *found.roots})
        return found


def _of_sampling(study: Study) -> Known:
    """Sampling alone, by the study's method in use: the equation has its own inputs for the analysis."""
    method = method_in_use(study.result, study.choices)
    if (found := study.result[method]) is None:
        raise Refusal("the study does not give this figure")
    s, dof = found["s_sampling"], max(1.0, found["dof_sampling"])
    if method == "log":
        return Known(0.0, s, dof=dof)  # normal, since the exponential of t has no mean
    return estimated(None, None, _required(per_cent(s, found["mean"])), dof)


def _of_study(study: Study, aspect: str, given: Input) -> Found:
    is_sample = aspect.startswith(_SAMPLE)
    if aspect in OF_SAMPLING:
        known = _of_sampling(study)
    elif study.procedure == "homogeneity":
        dof = dof_between_groups(anova(study.inputs["groups"]))
        known = _STUDIES[study.procedure][aspect](study.result | {"dof": dof})
    else:
        known = _STUDIES[study.procedure][RESPONSE if is_sample else aspect](study.result)
    # Whether a sample lies outside the standards is judged for this input alone.
    warnings = [Notice.from_json(each) for each in study.warnings if each["code"] != "extrapolation"]
    if is_sample:
        [sample] = [each for each in study.result["predictions"] if _SAMPLE + each["name"] == aspect]
        known.responses = [sample["response"]] * sample["readings"]
    elif known.line:
        known.responses = given.readings
    concerns = [Concern(each, blocks=each.code == "no_spread", cure=("study", study.pk)) for each in warnings]
    return Found(known, [], concerns, {"edition": study.edition})


def _effects_of(study: Study, aspect: str, evidence: Evidence) -> Sequence[Effect]:
    """Its spread or bias holds what it would as a component of a top-down budget."""
    for kind in KINDS.values() if aspect in ("relative", "absolute", "bias", RECOVERY) else ():
        if kind.route is None and kind.accepts(study):
            with suppress(Refusal):
                return kind.estimate(kind.component(study), evidence).effects
    return ()


def period_of(given: Input, series: QCSeries) -> Component:
    """An unsaved component, through which the rules for QC data apply just as they do in a top-down budget."""
    period = Component.Period.MONTHS if given.months else Component.Period.ALL
    return Component(series=series, period=period, months=given.months)


def _of_series(component: Component, aspect: str, evidence: Evidence) -> Found:
    results = evidence.results_of(component)
    series = results.series
    if aspect == "mean":
        usable = results.usable()
        if usable.run_count < 2:
            raise Refusal("results from at least two runs are needed")
        if len(set(usable.rows["lot"].tolist())) > 1 and series.kind != QCSeries.Kind.BLANK:
            raise Refusal("its results are from several lots, which have no common mean; shorten the period")
        (mean, s), n = mean_and_s(usable.run_means(usable.rows["value"])), usable.run_count
        basis = Phrase("Mean of {n} runs: u = s / √n = {s} / √{n}", n=n, s=s)
        found = Found(estimated(mean, s / math.sqrt(n), None, n - 1), [basis])
    else:
        estimate = _estimate(component, aspect, evidence)
        term, factor = estimate.parts.term(1), estimate.correction_factor
        known = estimated(1 / factor if factor else None, term.u, term.u_pct, term.dof)
        steps = [step for step in estimate.steps if "factor" not in step.values]  # the equation does the correcting
        found = Found(known, steps, estimate.concerns, effects=estimate.effects)
    if censored := int(results.uncounted_censored.sum()):
        notice = Notice(
            FAILED_CONTROL if series.must_be_quantified else "censored_left_out",
            "Results that read below a limit ({count}) are left out. Exclude each with its cause, or count it at "
            "its limit.",
            count=censored,
        )
        found.concerns.append(Concern(notice, blocks=series.must_be_quantified, cure=("series", series.pk)))
    found.source = results.summary() | {"period": period_text(component).to_json()}
    return found


def _estimate(component: Component, aspect: str, evidence: Evidence) -> Estimate:
    assert component.series is not None
    # The equation does its own averaging and its own correcting, whatever the measurand's settings are.
    measurand = copy.copy(evidence.measurand)
    measurand.replicates, measurand.corrected = 1, aspect == RECOVERY
    if aspect in (RECOVERY, "bias"):
        component.kind = _BIAS_KINDS[component.series.kind]
    else:
        component.kind = "qc_duplicates" if component.series.kind == QCSeries.Kind.DUPLICATES else "qc_precision"
        component.scale = aspect
    return KINDS[component.kind].estimate(component, replace(evidence, measurand=measurand))
