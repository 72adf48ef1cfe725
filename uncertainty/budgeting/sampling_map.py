"""The U with which a sampling study's targets are mapped: the approved budget's, or the study's own."""

from dataclasses import dataclass

from uncertainty.budgeting.in_force import versions_in_force
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.reporting import spread_at
from uncertainty.budgeting.totals import counted
from uncertainty.models import BudgetVersion, Study
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.sampling import METHODS, method_in_use


@dataclass(frozen=True)
class MapBasis:
    inputs: dict[str, float]
    """`U`, `U_pct` or `factor`, as the map takes them."""
    origin: Phrase
    version: BudgetVersion | None = None
    correction_factor: float | None = None


def versions_with_sampling(study: Study) -> list[BudgetVersion]:
    """Those in force that are made of components, sampling among them."""
    versions = versions_in_force([study.measurand_id])[study.measurand_id]
    return [each for each in versions if counted(each.content) and each.content["result"]["includes_sampling"]]


def of_study(study: Study) -> MapBasis:
    method = method_in_use(study.result, study.choices)
    found = study.result[method] or {}
    name, value = (
        ("factor", found.get("factor_measurement")) if method == "log" else ("U_pct", found.get("U_measurement_pct"))
    )
    if not value or not found["s_measurement"]:
        raise Refusal("the study gives no U by the method in use", place="basis")
    origin = Phrase(
        "U is that of the study ({method}, k = 2). It covers the random effects of sampling and analysis, and no bias.",
        method=METHODS[method],
    )
    return MapBasis({name: value}, origin)


def of_budget(study: Study, threshold: float) -> MapBasis:
    """From the version whose range holds the threshold, since only results near that can change class."""
    for version in versions_with_sampling(study):
        content = version.content
        if holds(content["range"], threshold):
            result, spread = content["result"], spread_at(content, threshold, content["measurand"]["replicates"])
            if spread.factor:
                inputs = {"factor": spread.factor}
            elif result.get("by_level"):
                inputs = {"U_pct": 100 * spread.U / threshold}
            elif result["form"] == "mixed":
                inputs = {"U": spread.k * result["absolute_part"], "U_pct": spread.k * result["relative_part_pct"]}
            else:
                inputs = {"U": spread.U} if result["form"] == "absolute" else {"U_pct": result["U_pct"]}
            origin = Phrase(
                "U is that of version {number} of the budget, and includes sampling.", number=version.number
            )
            correction = result["correction_factor"] if content["measurand"]["corrected"] else None
            return MapBasis({name: value for name, value in inputs.items() if value}, origin, version, correction)
    raise Refusal("no approved budget with sampling holds at this level", place="threshold")


def outdated(drawn: Study) -> Phrase | None:
    """A map is a snapshot. This says if what it was drawn from has moved since."""
    source, at = drawn.drawn_from, drawn.choices.get("drawn_at")
    if source is None or not at:
        return None
    if source.edition != at["edition"]:
        return Phrase("The sampling study has changed since this map was drawn.")
    if at["version"] and at["version"] not in [each.pk for each in versions_with_sampling(source)]:
        return Phrase("The version of the budget that gave this map its U is no longer in force.")
    return None
