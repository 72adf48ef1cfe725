"""Whether a budget's data, and its method's validation, reach as far as the budget claims."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Concern, Effect
from uncertainty.budgeting.evidence import Evidence, named
from uncertainty.budgeting.lines import Line
from uncertainty.budgeting.modified import BASE
from uncertainty.budgeting.qc_precision import spans_matrices
from uncertainty.budgeting.ranges import Range, holds
from uncertainty.budgeting.routes import DEFAULT, HORWITZ, PROFICIENCY, STANDARD
from uncertainty.metrology import units
from uncertainty.models import Budget, Component, Method
from uncertainty.models.base import name_key
from uncertainty.phrases import Notice, Phrase, Refusal

MARGIN = 0.2
"""A control's mean this far beyond an end of the range is still at that end: a spike at the LOQ recovers less."""
REACH_OF_BLANKS = 50
"""In multiples of their s. Beyond it, they would claim a relative spread under 2 %."""


def overlap(first: Range, second: Range) -> bool:
    """Ranges may share an end. A missing end is open."""
    return all(
        low is None or high is None or low < high for low, high in ((first[0], second[1]), (second[0], first[1]))
    )


def overlaps(budget: Budget, evidence: Evidence) -> Iterator[Concern]:
    if any(other.pk != budget.pk and overlap(budget.levels, other.levels) for other in evidence.budgets):
        notice = Notice(
            "overlapping_ranges", "The range overlaps that of another budget of this measurand. Change one of them."
        )
        yield Concern(notice, blocks=True, cure=("budget_edit", budget.pk))


def concerns(budget: Budget, lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    said = set()
    for line in lines:
        component = line.component
        source = (component.series_id, component.study_id, component.source_budget_id)
        if line.estimate and source not in said:
            said.add(source)
            for notice in _differences(budget, line, evidence):
                yield Concern(notice, cure=("study", component.study_id) if component.study_id else None)
        if line.estimate and component.kind == BASE:
            is_bias_checked = any(other.covers(Effect.BIAS) for other in lines if other is not line)
            yield from map(Concern, _beyond_base(budget, evidence.budget_of(component), is_bias_checked))
    yield from _only_blanks(budget, lines, evidence)
    yield from _matrices(budget, lines, evidence)
    yield from _correction_across_matrices(lines, evidence)
    yield from _validation(budget, evidence)


def _differences(budget: Budget, line: Line, evidence: Evidence) -> Iterator[Notice]:
    assert line.estimate is not None
    component, measurand, level = line.component, evidence.measurand, line.estimate.level
    is_blank = evidence.is_blank(component)
    # A blank is meant to lie below the range, and the mean of a study of matrices is often a recovery.
    if level is not None and not is_blank and component.kind != "study_matrix" and not is_near(budget.levels, level):
        yield Notice(
            "other_level",
            "{name}: its data lie at {level} {unit}, outside the budget's range. Add data inside it.",
            name=line.name,
            level=float(level),
            unit=measurand.unit,
        )
    if others := _other_matrices(line, evidence):
        yield Notice(
            "other_matrix",
            "{name}: its data are from {others}, and the budget is for {matrix}. Check that they behave alike, "
            "or put them in one group.",
            name=line.name,
            others=others,
            matrix=measurand.matrix.name,
        )
    if component.study_id and evidence.study_of(component).measurand_id != measurand.pk:
        yield Notice(
            "other_measurand",
            "{name}: its study is of {other}. Say in its justification why that holds here.",
            name=line.name,
            other=named(evidence.study_of(component).measurand),
        )


def _only_blanks(budget: Budget, lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    precision = [line for line in lines if any(map(line.covers, INTERMEDIATE_PRECISION))]
    if not precision or not all(evidence.is_blank(line.component) for line in precision):
        return
    s = math.hypot(*(line.estimate.parts.absolute or 0 for line in precision if line.estimate))
    if (high := budget.levels[1]) is None or high > REACH_OF_BLANKS * s:
        notice = Notice(
            "other_level",
            "Only blanks cover precision, and they show the spread near zero alone. "
            "Add a control inside the range, or keep this budget to low levels.",
        )
        yield Concern(notice, cure=("measurand", budget.measurand_id))


def is_near(levels: Range, level: float) -> bool:
    return any(holds(levels, level * factor) for factor in (1, 1 / (1 - MARGIN), 1 / (1 + MARGIN)))


def _other_matrices(line: Line, evidence: Evidence) -> list[str]:
    """The source's matrices, if none of them is the measurand's or shares its group."""
    assert line.estimate is not None
    component = line.component
    studies = [evidence.study_of(component)] if component.study_id else line.estimate.studies
    found = sorted({each.matrix_id for each in studies if each.matrix_id})
    if component.series_id and (column := evidence.results[component.series_id].rows["matrix"]).all():
        found = np.unique(column).tolist()
    family = evidence.matrices.family
    if any(family(pk) == family(evidence.measurand.matrix_id) for pk in found):
        return []
    return [evidence.matrices.names[pk] for pk in found[:5]]


def _beyond_base(budget: Budget, base: Budget, is_bias_checked: bool) -> Iterator[Notice]:
    own, other = budget.measurand, base.measurand
    if (own.key, own.matrix_id) != (other.key, other.matrix_id) and not is_bias_checked:
        yield Notice(
            "base_of_other_measurand",
            "The base budget is for {other}. Replicates compare precision only, so check the bias here too.",
            other=named(other),
        )
    if not _inside(budget.levels, own.unit, base.levels, other.unit):
        yield Notice("other_level", "The range reaches beyond that of the base budget. Narrow it, or add data there.")


def _inside(levels: Range, unit: str, outer: Range, outer_unit: str) -> bool:
    try:
        return all(end is None or holds(outer, units.convert(end, unit, outer_unit)) for end in levels)
    except Refusal:
        return False


def _matrices(budget: Budget, lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    measurand = evidence.measurand
    if (
        measurand.matrix_id in evidence.matrices.groups
        and lines
        and measurand.method.nature != Method.Nature.EMPIRICAL  # the method defines its result in each matrix
        and budget.route not in (HORWITZ, DEFAULT, PROFICIENCY)
        and not any(line.covers(Effect.MATRIX) for line in lines)
    ):
        notice = Notice(
            "no_matrix",
            "{matrix} is a group of matrices, and nothing covers the variation between them. "
            "Run a study between matrices, or spike at least three of them in turn.",
            matrix=measurand.matrix.name,
        )
        yield Concern(notice, cure=("study_choose", measurand.pk))


def _correction_across_matrices(lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    """The matrix component allows for the sample's matrix, and not for that of the control too."""
    if not any(line.covers(Effect.MATRIX) for line in lines):
        return
    for line in lines:
        if line.estimate and line.estimate.correction_factor and _is_of_one_matrix(line.component, evidence):
            notice = Notice(
                "correction_from_one_matrix",
                "Matrices differ, yet the correction factor does not come from several of them. It passes its own "
                "matrix's effect on to every result, and U leaves that out. Spike at least three matrices in turn.",
            )
            yield Concern(notice, cure=("measurand", evidence.measurand.pk))


def _is_of_one_matrix(component: Component, evidence: Evidence) -> bool:
    if component.series_id:
        return not spans_matrices(evidence.results_of(component).usable())
    if component.kind == "study_recovery":
        matrix = evidence.study_of(component).matrix_id
        return matrix is not None and matrix not in evidence.matrices.groups
    return component.kind == "study_reference"


def _validation(budget: Budget, evidence: Evidence) -> Iterator[Concern]:
    """Published precision holds only inside the scope, so there it blocks, unless the user argues the case."""
    method, is_standard = evidence.measurand.method, budget.route == STANDARD
    has_scope = (
        method.scope_analytes or method.scope_matrices or method.scope_low is not None or method.scope_high is not None
    )
    if not has_scope:
        if not is_standard:
            return
        finding = Phrase("The scope of the method's validation is not recorded.")
    elif outside := _outside_scope(budget, evidence):
        finding = Phrase("Outside the scope of the method's validation: {what}.", what=outside)
    else:
        return
    if not is_standard:
        notice = Notice("outside_scope", "{finding} Extend the validation, or correct its scope.", finding=finding)
        yield Concern(notice, cure=("method_edit", method.pk))
    elif argument := budget.options.get("scope_argument"):
        yield Concern(
            Notice("scope_argued", "{finding} Why its precision holds: {argument}", finding=finding, argument=argument)
        )
    else:
        notice = Notice(
            "outside_scope",
            "{finding} Published precision holds only inside that scope. Record it with the method, "
            "or say in the route's settings why the precision holds here.",
            finding=finding,
        )
        yield Concern(notice, blocks=True, cure=("budget_route", budget.pk))


def _outside_scope(budget: Budget, evidence: Evidence) -> list[Phrase]:
    measurand, method, matrices = evidence.measurand, evidence.measurand.method, evidence.matrices
    outside = []
    if method.scope_analytes and measurand.key not in listed(method.scope_analytes):
        outside.append(Phrase("the analyte {name}", name=measurand.analyte))
    if method.scope_matrices and not matrices.are_among(measurand.matrix_id, listed(method.scope_matrices)):
        outside.append(Phrase("the matrix {name}", name=measurand.matrix.name))
    validated = (method.scope_low, method.scope_high)
    if validated != (None, None) and not _inside(
        budget.levels, measurand.unit, validated, method.scope_unit or measurand.unit
    ):
        outside.append(Phrase("a part of the budget's range"))
    return outside


@lru_cache(maxsize=32)
def listed(lines: str) -> frozenset[str]:
    """Cached, because each of a method's 500 analytes is looked up in the same list."""
    return frozenset(name_key(line) for line in lines.splitlines() if line.strip())
