"""Describing methods, matrices and measurands."""

from django.db.models import Q

from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.metrology.units import conversion_power
from uncertainty.models import (
    Budget,
    BudgetVersion,
    Component,
    ControlLimits,
    ControlLot,
    Matrix,
    Measurand,
    Method,
    QCResult,
)
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal


def save_method(actor: Actor, method: Method, reason: str = "") -> Method:
    with change(actor) as current:
        if twin := Method.objects.filter(key=name_key(method.code)).exclude(pk=method.pk).first():
            raise Refusal("the method “{title}” already has this code", place="code", title=twin.title)
        ancestor = method.base
        while ancestor:
            if ancestor.pk == method.pk:
                raise Refusal("a method cannot be based on itself, directly or through others", place="base")
            ancestor = ancestor.base
        current.save(method, reason)
        current.measurand_ids.update(method.measurands.values_list("pk", flat=True))
    return method


def matrix_named(current: Change, name: str) -> Matrix:
    return Matrix.objects.filter(key=name_key(name)).first() or current.create(Matrix(name=" ".join(name.split())))


def save_matrix(actor: Actor, matrix: Matrix, group_name: str = "") -> Matrix:
    with change(actor) as current:
        if Matrix.objects.filter(key=name_key(matrix.name)).exclude(pk=matrix.pk).exists():
            raise Refusal("there is already a matrix of this name", place="name")
        if matrix.pk and reload(matrix).key != name_key(matrix.name):
            _require_approver(actor, Q(matrix=matrix), "name")
        former_group = matrix.group_id
        matrix.group = matrix_named(current, group_name) if group_name else None
        if matrix.group and (
            matrix.group.group_id
            or matrix.group.key == name_key(matrix.name)
            or (matrix.pk and (matrix.group.pk == matrix.pk or matrix.members.exists()))
        ):
            raise Refusal("a group cannot belong to a group", place="group_name")
        current.save(matrix)
        related = [pk for pk in (matrix.pk, former_group, matrix.group_id) if pk]
        using = Q(matrix__in=related) | Q(matrix__group=matrix) | Q(studies__matrix=matrix)
        current.measurand_ids.update(Measurand.objects.filter(using).values_list("pk", flat=True))
        current.measurand_ids.update(
            QCResult.objects.filter(matrix=matrix).values_list("series__measurand", flat=True).distinct()
        )
    return matrix


def save_measurand(actor: Actor, measurand: Measurand, matrix_name: str, reason: str = "") -> Measurand:
    """A new measurand gets its budget at once."""
    with change(actor) as current:
        measurand.matrix = matrix_named(current, matrix_name)
        twins = measurand.method.measurands.filter(key=name_key(measurand.analyte), matrix=measurand.matrix)
        if twin := twins.exclude(pk=measurand.pk).first():
            raise _name_taken(twin, measurand.unit)
        if measurand.pk:
            before = reload(measurand)
            _require_same_unit(measurand, before.unit)
            if before.key != name_key(measurand.analyte):
                _require_approver(actor, Q(pk=measurand.pk), "analyte")
            if before.matrix_id != measurand.matrix_id:
                _require_approver(actor, Q(pk=measurand.pk), "matrix_name")
            return current.update(measurand, reason)
        current.create(measurand)
        Budget.objects.create(measurand=measurand)
    return measurand


def _name_taken(twin: Measurand, unit: str) -> Refusal:
    if twin.unit != unit:
        return Refusal(
            "the method already has this analyte in this matrix, in {unit}; add the unit to this one's name",
            place="analyte",
            unit=twin.unit,
        )
    if twin.retired:
        return Refusal(
            "“{record}” is retired; restore it, or give this one another name", place="analyte", record=str(twin)
        )
    return Refusal("the method already has this analyte in this matrix", place="analyte")


def _require_approver(actor: Actor, renamed: Q, place: str) -> None:
    """An approved U follows its measurand, so a new name would lend it to something that nobody approved."""
    is_approved = Measurand.objects.filter(renamed, budgets__approved__isnull=False).exists()
    if is_approved and actor.user and not actor.user.may_approve:
        raise Refusal("an approved budget holds for this name, so only a QA manager may change it", place=place)


def _require_same_unit(measurand: Measurand, unit: str) -> None:
    """Stored numbers are in the unit, so relabelling them would silently change every one."""
    try:
        if conversion_power(unit, measurand.unit) == 0:
            return
    except Refusal:
        pass
    if (
        QCResult.objects.filter(series__measurand=measurand).exists()
        or ControlLot.objects.filter(series__measurand=measurand).exists()
        or ControlLimits.objects.filter(series__measurand=measurand).exists()
        or measurand.budgets.exclude(range_low=None, range_high=None).exists()
        or Component.objects.filter(budget__measurand=measurand).exists()
        or BudgetVersion.objects.filter(budget__measurand=measurand).exists()
        or measurand.studies.exists()
        or measurand.specifications.exists()
    ):
        raise Refusal("data are stored in {unit}, so another unit needs a new measurand", place="unit", unit=unit)
