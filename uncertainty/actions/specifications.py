"""Saving specifications, one at a time or a table of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from uncertainty.actions.change import Actor, change
from uncertainty.actions.methods import matrix_named
from uncertainty.models import Specification
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal
from uncertainty.results.deciding import limits_of


def save_specification(actor: Actor, specification: Specification, matrix_name: str = "") -> Specification:
    """With no matrix, it holds for every matrix that the measurand covers."""
    with change(actor) as current:
        specification.matrix = matrix_named(current, matrix_name) if matrix_name else None
        others = specification.measurand.specifications.filter(retired=False)
        _require_sound(specification, others)
        return current.save(specification)


def import_specifications(actor: Actor, rows: Sequence[tuple[Specification, str]]) -> list[Specification]:
    """All or none. Each comes with its matrix's name, and a refusal's place starts with its position.

    A row with the measurand, matrix, source and first day of a stored specification changes that one.
    """
    with change(actor) as current:
        known: dict[int, list[Specification]] = defaultdict(list)
        measurands = {specification.measurand_id for specification, _name in rows}
        for stored in Specification.objects.filter(measurand__in=measurands, retired=False):
            known[stored.measurand_id].append(stored)
        matrices = {name: matrix_named(current, name) for name in dict.fromkeys(name for _, name in rows) if name}
        taken = set()
        for position, (specification, matrix_name) in enumerate(rows):
            specification.matrix, others = matrices.get(matrix_name), known[specification.measurand_id]
            identity = (_subject(specification), specification.valid_from)
            twin = next((each for each in others if (_subject(each), each.valid_from) == identity), None)
            if twin and twin.pk not in taken:
                specification.pk, specification.edition, specification._state.adding = twin.pk, twin.edition, False
                others.remove(twin)
            try:
                _require_sound(specification, others)
                others.append(current.save(specification))
            except Refusal as refusal:
                refusal.place = (position, *refusal.place)
                raise
            taken.add(specification.pk)
    return [specification for specification, _name in rows]


def _subject(specification: Specification) -> tuple[int | None, str]:
    return specification.matrix_id, name_key(specification.source)


def _period(specification: Specification) -> tuple[date, date]:
    return specification.valid_from or date.min, specification.valid_until or date.max


def _require_sound(specification: Specification, others: Iterable[Specification]) -> None:
    limits_of(specification)
    measurand, matrix = specification.measurand, specification.matrix
    if not specification.source.strip():
        raise Refusal("name the regulation, standard or contract that sets the limit", place="source")
    if specification.guard_factor < 0 or not 0.5 <= (specification.guard_probability or 0.5) < 1:
        raise Refusal("the guard band cannot be negative or endless", place="guard_factor")
    if specification.is_residue_rule and (specification.lower_limit is not None or not specification.upper_limit):
        raise Refusal("the residue rule needs a maximum above zero, and no minimum", place="upper_limit")
    if matrix and matrix.pk != measurand.matrix.group_id and measurand.matrix_id not in (matrix.pk, matrix.group_id):
        raise Refusal(
            "{measurand} does not cover {matrix}", place="matrix_name", measurand=str(measurand), matrix=matrix.name
        )
    first, last = _period(specification)
    if first > last:
        raise Refusal("it ends before it begins", place="valid_until")
    require_no_rival(specification, others)


def require_no_rival(specification: Specification, others: Iterable[Specification]) -> None:
    first, last = _period(specification)
    for other in others:
        is_rival = other.pk != specification.pk and _subject(other) == _subject(specification)
        if is_rival and first <= _period(other)[1] and _period(other)[0] <= last:
            raise Refusal(
                "“{source}” already has a limit for this measurand and matrix on these dates; end that one first",
                place="valid_from",
                source=other.source,
            )
