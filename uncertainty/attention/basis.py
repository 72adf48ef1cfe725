"""Remembering which data a version rests on, so that a later change to them is noticed without opening it."""

import hashlib
import json
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uncertainty.budgeting.evidence import Evidence, at_levels
from uncertainty.budgeting.qc_data import Results
from uncertainty.budgeting.ranges import Range
from uncertainty.models import Component, QCSeries, Study
from uncertainty.phrases import Phrase

Basis = dict[str, Any]
"""One series' or study's part in a version."""


def basis_of(component: Component, evidence: Evidence) -> Basis | None:
    if not component.series_id:
        return study_basis(evidence.study_of(component)) if component.study_id else None
    period, levels = evidence.results[component.series_id].within(component), evidence.owner_of(component).levels
    is_shared = len(evidence.budgets) > 1 and len(at_levels(period, levels)) == len(evidence.results_of(component))
    return series_basis(period, component.scale == Component.Scale.RELATIVE, levels if is_shared else None)


def basis_of_input(source: dict[str, Any], owner: Evidence) -> Basis | None:
    """For the series or study that an equation's input is linked to."""
    if source["type"] == "study":
        return study_basis(owner.studies[source["id"]])
    results = owner.results[source["id"]]
    if dates := source.get("dates"):
        results = results.where(results.rows["day"] >= date.fromisoformat(dates[0]).toordinal())
    return series_basis(results, results.series.kind != QCSeries.Kind.BLANK)


def series_basis(period: Results, relative: bool, levels: Range | None = None) -> Basis | None:
    """`levels` are the budget's, where it shares the series with budgets for other ranges."""
    own = at_levels(period, levels) if levels else period
    used = own.usable()
    if not len(used):
        return None
    lots = [used.lots[pk] for pk in np.unique(used.rows["lot"]).tolist() if pk]
    return {
        "type": "series",
        "id": used.series.pk,
        "measurand": used.series.measurand_id,
        "relative": relative,
        "levels": levels and list(levels),
        "n": len(used),
        "excluded": int(own.rows["excluded"].sum()),
        "last_id": int(period.rows["id"].max()),
        "days": period.rows["day"][[0, -1]].tolist(),
        "hash": _hash_of_results(used),
        "spike_u_pct": used.series.spike_u_pct,
        "lots": [[lot.pk, lot.reference_U, lot.reference_k] for lot in lots],
    }


def study_basis(study: Study) -> Basis:
    return {"type": "study", "id": study.pk, "measurand": study.measurand_id, "hash": _hash_of_study(study)}


def in_range(basis: Basis, results: Results) -> Results:
    """Without those that are another budget's."""
    return at_levels(results, levels) if (levels := basis.get("levels")) else results


def among(basis: Basis, results: Results) -> NDArray[np.bool_]:
    """Which of today's results were there, in the version's period, when it was frozen."""
    first, last = basis["days"]
    days = results.rows["day"]
    return (results.rows["id"] <= basis["last_id"]) & (days >= first) & (days <= last)


def part_of(results: Results, mask: NDArray[np.bool_]) -> Results:
    """As `Results.where`, but without a copy in the usual case that the rows follow each other."""
    chosen = np.flatnonzero(mask)
    if len(chosen) and chosen[-1] - chosen[0] + 1 == len(chosen):
        return Results(results.series, results.lots, results.rows[chosen[0] : chosen[-1] + 1])
    return results.where(mask)


def alteration(basis: Basis, evidence: Evidence) -> Phrase | None:
    """What has happened to these data since. Newer results are no alteration."""
    if basis["type"] == "study":
        study = evidence.studies.get(basis["id"])
        if study is None:
            return None
        if study.retired:
            return Phrase("The study “{name}” was withdrawn.", name=study.title)
        if _hash_of_study(study) != basis["hash"]:
            return Phrase("The data of the study “{name}” were changed.", name=study.title)
        return None
    results = evidence.results.get(basis["id"])
    return None if results is None else _alteration_of_series(basis, results)


def _alteration_of_series(basis: Basis, results: Results) -> Phrase | None:
    series = results.series
    if series.retired:
        return Phrase("The series “{name}” was retired.", name=series.name)
    # The period first, because a lot's level is its mean, which newer results move.
    period = in_range(basis, part_of(results, among(basis, results)))
    kept = period.usable()
    if (lost := basis["n"] - len(kept)) > 0:
        shown = {"name": series.name, "count": lost, "n": basis["n"]}
        if period.rows["excluded"].sum() - basis["excluded"] == lost:
            return Phrase("Results of “{name}” were excluded ({count} of {n}).", **shown)
        return Phrase("Results of “{name}” were withdrawn or corrected ({count} of {n}).", **shown)
    if len(kept) > basis["n"]:
        return Phrase(
            "Results of “{name}” that were left out now count ({count}).",
            name=series.name,
            count=len(kept) - basis["n"],
        )
    if _hash_of_results(kept) != basis["hash"]:
        return Phrase("Results or reference values of “{name}” were corrected.", name=series.name)
    if series.spike_u_pct != basis["spike_u_pct"] or any(
        (results.lots[pk].reference_U, results.lots[pk].reference_k) != (U, k) for pk, U, k in basis["lots"]
    ):
        return Phrase("The uncertainty of the spike or reference value of “{name}” was corrected.", name=series.name)
    return None


def _hash_of_results(results: Results) -> str:
    expected = results.expected
    # NaN has more than one pattern of bytes, and an expected value is never 0.
    columns = (results.rows["id"], results.rows["run"], results.rows["value"], np.where(expected > 0, expected, 0))
    return hashlib.sha256(np.array(columns, dtype="<f8").tobytes()).hexdigest()[:16]


def _hash_of_study(study: Study) -> str:
    # Through floats, because PostgreSQL gives 1e20 back as an integer.
    inputs = json.loads(json.dumps(study.inputs), parse_int=float)
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:16]
