"""The one experiment that would help a budget most."""

from dataclasses import dataclass

from uncertainty.budgeting.bias import RECOVERIES
from uncertainty.budgeting.completeness import OPEN, sources_of
from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.scope import is_near
from uncertainty.budgeting.totals import Content, counted, supporting
from uncertainty.metrology.budget import ENOUGH_DOF, UNSTATED_DOF
from uncertainty.models import Category, Method
from uncertainty.phrases import Phrase

FAR_BELOW = 10


@dataclass(frozen=True)
class Advice:
    text: Phrase
    procedure: str = ""
    """The study to start; or else `source` is where to add data; or else it is a new QC series."""
    preset: str = ""
    source: tuple[str, int] | None = None
    in_equation: bool = False
    """What it finds is typed into the equation's inputs."""


_REPLICATES = Advice(
    Phrase("Analyse one sample 12 times in one run, to show your repeatability."), "replicates", "purpose=repeatability"
)
_CONTROL = Advice(
    Phrase("Put a spike or a reference material in every run. Twelve runs give both your precision and your bias.")
)
_ROUNDS = Advice(
    Phrase("Record your results in six proficiency rounds. They are the most independent evidence on bias."),
    "bias_from_comparisons",
)
_REFERENCE = Advice(
    Phrase("Analyse a certified reference material in six runs, to measure your bias."), "bias_from_reference"
)
_BIAS_IN_RANGE = Advice(
    Phrase("Analyse a certified reference material inside the budget's range in six runs, to measure your bias there."),
    "bias_from_reference",
)
_LEVELS = Advice(
    Phrase("Analyse six replicates, each in another run, at three levels or more across the range."),
    "levels",
    "conditions=days",
)
_FOR_WARNING = {
    # In order: what blocks the budget, then what it leaves out.
    "repeatability_unverified": _REPLICATES,
    "modification_untested": _REPLICATES,
    "no_own_scores": _ROUNDS,
    "repeatability_not_met": _CONTROL,
    "scores_unsatisfactory": _CONTROL,
    "no_precision": _CONTROL,
    "no_between_run": Advice(
        Phrase("Analyse one material in duplicate on 12 days, to show the variation between runs."),
        "precision",
        "groups=days",
    ),
    "bias_unchecked": _REFERENCE,
    "no_sampling": Advice(
        Phrase("Sample eight targets twice, and analyse each sample twice. Sampling often outweighs all the rest."),
        "sampling",
    ),
    "no_bias": _REFERENCE,
    "base_of_other_measurand": _REFERENCE,
    "default_without_evidence": _CONTROL,
    "indicative": _CONTROL,
    "contradicted_by_proficiency": _REFERENCE,
    "no_matrix": Advice(
        Phrase("Spike 12 matrices of the group, each in duplicate and all in one run."), "precision", "groups=matrices"
    ),
    "correction_from_one_matrix": Advice(Phrase("Spike another matrix in each run, and record which one it was.")),
    "no_function": _LEVELS,
    "function_extrapolated": _LEVELS,
    "other_level": Advice(Phrase("Put a control at a level inside the budget's range in every run.")),
    "repeatability_marginal": _REPLICATES,
    "equivalence_marginal": _REPLICATES,
}


def next_experiment(content: Content) -> Advice | None:
    codes = {warning["code"] for warning in content["warnings"]}
    if content["route"] == EQUATION:
        return _for_an_equation(content, codes)
    if content["route"] == "proficiency" and not content["result"]:
        return _ROUNDS
    for code, advice in _FOR_WARNING.items():
        if code in codes:
            if code == "other_level" and _only_bias_is_elsewhere(content):
                return _BIAS_IN_RANGE
            is_empirical = content["method"]["nature"] == Method.Nature.EMPIRICAL
            return _ROUNDS if code == "no_bias" and is_empirical else advice
    if not content["result"] or not (components := counted(content)):
        return None
    if content.get("own"):
        components = supporting(content)
    return (
        _for_thin_data(components, codes) or _for_what_is_untested(content, components) or _for_the_largest(components)
    )


def _only_bias_is_elsewhere(content: Content) -> bool:
    elsewhere = [
        each for each in content["components"] if each.get("level") and not is_near(content["range"], each["level"])
    ]
    return {each["category"] for each in elsewhere} == {Category.BIAS}


def _for_an_equation(content: Content, codes: set[str]) -> Advice | None:
    inputs = [each for each in content["components"] if each.get("u")]
    if not content["result"] or not inputs:
        return None
    for code in ("no_sampling", "contradicted_by_proficiency"):
        if code in codes:
            return _FOR_WARNING[code]
    counted_dof = [each for each in inputs if each["dof"]]
    if counted_dof and (content["result"]["dof"] or ENOUGH_DOF) < ENOUGH_DOF:
        weakest = max(counted_dof, key=lambda each: (each["u"] / content["result"]["u"]) ** 4 / each["dof"])
        text = Phrase("Measure {name} more often. It does most to make U itself uncertain.", name=weakest["symbol"])
        return Advice(text, source=_source(weakest), in_equation=not weakest["source"])
    if content["per_sample"] and not any(each["source"] and each["source"]["type"] == "series" for each in inputs):
        return Advice(
            Phrase("Put a control in every run, and link an input to it. An equation misses what it does not name.")
        )
    largest = max(inputs, key=lambda each: each["u"])
    if largest["kind"] == "input_tolerance":
        text = Phrase(
            "{name} adds most to U, and is known only from a tolerance. Measure it, or get a certificate.",
            name=largest["symbol"],
        )
    else:
        text = Phrase(
            "No gap in the data stands out. To lower U, work on its largest part: {name}.",
            name=Phrase.from_json(largest["name"]),
        )
    return Advice(text, source=_source(largest), in_equation=not largest["source"])


def _source(component: Content) -> tuple[str, int] | None:
    return component["source"] and (component["source"]["type"], component["source"]["id"])


def _for_thin_data(components: list[Content], codes: set[str]) -> Advice | None:
    """The component that weighs most in Welch–Satterthwaite's sum is the one that limits the degrees of freedom."""
    if not codes & {"low_dof", "few_groups", "few_values", "few_rounds", "few_pairs"}:
        return None
    weakest = max(
        components, key=lambda each: (each.get("u_pct") or each.get("u") or 0) ** 4 / (each.get("dof") or UNSTATED_DOF)
    )
    if not weakest["source"]:
        return None
    name = weakest["source"]["name"]
    if weakest["category"] == Category.SAMPLING:
        text = Phrase("Add duplicated targets to “{name}”. It does most to make U itself uncertain.", name=name)
    else:
        text = Phrase("Add runs or rounds to “{name}”. It does most to make U itself uncertain.", name=name)
    return Advice(text, source=_source(weakest))


def _for_what_is_untested(content: Content, components: list[Content]) -> Advice | None:
    if any(each["category"] == Category.SUBSAMPLING and each["state"] == OPEN for each in sources_of(content)):
        text = Phrase("Analyse ten subsamples of one real sample, each in duplicate. Controls do not show subsampling.")
        return Advice(text, "homogeneity")
    low, levels = content["range"][0], [each["level"] for each in components if each["level"]]
    if content["result"]["form"] == "relative" and levels and low is not None and FAR_BELOW * low < min(levels):
        text = Phrase(
            "Add a control near {low:typed} {unit}. The data lie far above it, "
            "and the relative spread usually grows low down.",
            low=low,
            unit=content["measurand"]["unit"],
        )
        return Advice(text)
    return None


def _for_the_largest(components: list[Content]) -> Advice | None:
    largest = max(components, key=lambda each: each.get("u_pct") or each.get("u") or 0)
    if largest["kind"] in RECOVERIES:
        return _ROUNDS
    if largest["kind"] in ("published", "pooled_rounds"):
        text = Phrase("Put a control in every run. Your own data often give a smaller U than other laboratories' do.")
        return Advice(text)
    if not largest["source"]:
        return None
    text = Phrase(
        "No gap in the data stands out. To lower U, work on its largest part: {name}.",
        name=Phrase.from_json(largest["name"]),
    )
    return Advice(text, source=_source(largest))
