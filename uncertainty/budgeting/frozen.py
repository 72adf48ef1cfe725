"""A version's content: the calculation with all its raw data, as canonical JSON. `docs/formats.md` describes it."""

import hashlib
import json

from uncertainty import __version__
from uncertainty.budgeting.completeness import sources_of
from uncertainty.budgeting.content import Content, calculate
from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.evidence import Evidence, load_evidence, name_of
from uncertainty.budgeting.outside import comparisons
from uncertainty.budgeting.profile import limits_of, profile_of
from uncertainty.budgeting.rounds import rounds_of
from uncertainty.budgeting.series_data import describe_series
from uncertainty.budgeting.study_data import describe_study as describe_study
from uncertainty.models import Budget, Laboratory

FORMAT = 1
_LABORATORY_FIELDS = (
    "name",
    "address",
    "accreditation",
    "logo_id",
    "time_zone",
    "paper",
    "digits",
    "rounding",
    "decimal_mark",
)


def canonical(content: Content) -> str:
    return json.dumps(content, sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def fingerprint(live: Content) -> str:
    """The same for the same calculation, whichever database stored it (PostgreSQL turns 1e20 into an integer)."""
    return sha256(canonical(json.loads(json.dumps(live), parse_int=float)))


def describe_laboratory(laboratory: Laboratory) -> Content:
    """The letterhead and the rounding, as a version or a report keeps them."""
    return {name: getattr(laboratory, name) for name in _LABORATORY_FIELDS}


def with_data(budget: Budget, evidence: Evidence) -> Content:
    """All that a print or a version needs, with no further look at the database."""
    laboratory = Laboratory.current()
    content = calculate(budget, evidence)
    data = ENGINES[budget.route].data if budget.route in ENGINES else _data_of_components
    entries = data(budget, evidence, content)
    return content | {
        "format": FORMAT,
        "software": __version__,
        "budget_id": budget.pk,
        "laboratory": describe_laboratory(laboratory),
        "data": entries,
        "sources": sources_of(content),
        "outside": comparisons(budget, evidence, content),
        "profile": profile_of(content),
        "limits": limits_of(evidence.measurand),
    }


def _data_of_components(budget: Budget, evidence: Evidence, content: Content) -> list[Content]:
    components = {component.pk: component for component in evidence.components[budget.pk]}
    data: list[Content] = []
    for described in content["components"]:
        component = components[described["id"]]
        data += [describe_study(evidence.studies[each["id"]]) for each in described.get("studies", ())]
        if component.series_id:
            entry = describe_series(evidence.results_of(component), evidence.measurand.unit)
        elif component.study_id:
            entry = describe_study(evidence.study_of(component))
        elif component.source_budget_id:
            entry = describe_budget(evidence.budget_of(component))
        else:
            continue
        # Precision and bias often rest on the same results, which are stored once.
        if entry not in data:
            data.append(entry)
        described["data"] = data.index(entry)
    # The rounds behind the ζ scores, whether or not a component uses them.
    frozen = {each["id"] for each in data if each["type"] == "study"}
    scored = {each.study.pk: each.study for each in rounds_of(evidence) if each.bias_pct is not None}
    return data + [describe_study(study) for pk, study in scored.items() if pk not in frozen]


def describe_budget(source: Budget) -> Content:
    """Another budget, with its own data, as it stands now."""
    [evidence] = load_evidence([source.measurand_id])
    content = with_data(source, evidence) if source.pk in evidence.components else source.live | {"data": []}
    return {"type": "budget", "id": source.pk, "name": name_of(source), "content": content}
