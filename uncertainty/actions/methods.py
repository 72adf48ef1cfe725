"""Describing methods, matrices and measurands."""

from django.db.models import Q

from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.metrology.units import conversion_power
from uncertainty.models import (
    Action,
    Budget,
    BudgetVersion,
    Component,
    ControlLot,
    Matrix,
    Measurand,
    Method,
    QCResult,
    Report,
    SamplingPlan,
)
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal

WITH_EXAMPLES = (Method, SamplingPlan, Report)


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
        if twins.exclude(pk=measurand.pk).exists():
            raise Refusal("the method already has this analyte in this matrix", place="analyte")
        if measurand.pk:
            _require_same_unit(measurand)
            return current.update(measurand, reason)
        current.create(measurand)
        Budget.objects.create(measurand=measurand)
    return measurand


def _require_same_unit(measurand: Measurand) -> None:
    """Stored numbers are in the unit, so relabelling them would silently change every one."""
    unit = reload(measurand).unit
    try:
        if conversion_power(unit, measurand.unit) == 0:
            return
    except Refusal:
        pass
    if (
        QCResult.objects.filter(series__measurand=measurand).exists()
        or ControlLot.objects.filter(series__measurand=measurand).exists()
        or Component.objects.filter(budget__measurand=measurand).exists()
        or BudgetVersion.objects.filter(budget__measurand=measurand).exists()
        or measurand.studies.exists()
        or measurand.specifications.exists()
    ):
        raise Refusal("data are stored in {unit}, so another unit needs a new measurand", place="unit", unit=unit)


def bring_back_examples(actor: Actor) -> None:
    with change(actor) as current:
        for model in WITH_EXAMPLES:
            for record in model.objects.filter(is_example=True, retired=True):
                record.retired = False
                current.update(record, action=Action.RESTORED)


def put_away_examples(actor: Actor) -> int:
    with change(actor) as current:
        examples = [each for model in WITH_EXAMPLES for each in model.objects.filter(is_example=True, retired=False)]
        for record in examples:
            record.retired = True
            current.update(record, action=Action.RETIRED)
    return len(examples)
