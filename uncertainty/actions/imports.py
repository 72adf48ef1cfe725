"""Importing a file: drafting it, carrying out its plan, and withdrawing it again."""

from itertools import islice

from django.db.models import ProtectedError
from django.utils import timezone

from uncertainty.actions import bulk, imported_results, imported_rounds, leftovers
from uncertainty.actions.change import Actor, Change, change, exclusive, is_retired, reload, required
from uncertainty.actions.files import store
from uncertainty.actions.methods import save_matrix, save_method
from uncertainty.file_types import plain_name
from uncertainty.importing.answers import REPLACE, Answers, remembered, to_remember
from uncertainty.importing.plan import Plan, make_plan
from uncertainty.importing.results import Results
from uncertainty.models import Action, Budget, Import, Method, StoredFile
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress, stretch, unwatched
from uncertainty.tables.exports.files import Source

MOST_PROBLEMS_KEPT = 1_000


def draft_import(actor: Actor, method: Method, kind: str, name: str, content: bytes) -> Import:
    """Keep the file for its preview. An unsaved method is created."""
    with change(actor) as current:
        current.require_open(method if method.pk else save_method(actor, method))
        record = _record(actor, method, kind, name, content)
        record.settings = remembered(method, kind, previewed=True).to_json()
        record.save()
    return record


def _record(actor: Actor, method: Method, kind: str, name: str, content: bytes) -> Import:
    return Import(
        method=method, kind=kind, file=store(content), file_name=plain_name(name) or "table", by_name=actor.name
    )


def _as_draft(record: Import) -> Import:
    found = Import.objects.filter(pk=record.pk, status=Import.Status.DRAFT).select_related("method").first()
    if found is None:
        raise Refusal("this file has been imported or discarded already")
    return found


def answer_draft(record: Import, answers: Answers) -> None:
    with exclusive():
        Import.objects.filter(pk=_as_draft(record).pk).update(settings=answers.to_json())


def discard_draft(record: Import) -> None:
    """Nothing rests on a draft, so it is deleted, and its file unless something else has that too."""
    with exclusive():
        _as_draft(record).delete()
        try:
            StoredFile.objects.filter(pk=record.file_id).only("pk").delete()
        except ProtectedError:
            return


def confirm_draft(
    actor: Actor, record: Import, source: Source, answers: Answers, seen: str, progress: Progress = unwatched
) -> Import:
    """`seen` is the fingerprint of the plan that the user agreed to."""
    with change(actor) as current:
        record = _as_draft(record)
        progress(0.05, Phrase("Comparing with what is stored"))
        plan = make_plan(record.method, record.kind, source, answers)
        if plan.question or plan.fingerprint() != seen:
            raise Refusal("things have changed since this preview, so nothing was saved; open the page again")
        require_settled(plan)
        _carry_out(current, record, plan, progress)
    return record


def import_file(
    actor: Actor, method: Method, kind: str, name: str, content: bytes, source: Source, answers: Answers
) -> tuple[Import | None, Plan]:
    """With no preview. An unsaved method is created. A file that changes nothing leaves no record."""
    with change(actor) as current:
        method = Method.objects.filter(key=method.key).first() or method
        plan = make_plan(method, kind, source, answers)
        require_settled(plan)
        if not changes_anything(plan):
            return None, plan
        if not method.pk:
            save_method(actor, method)
        record = _record(actor, method, kind, name, content)
        _carry_out(current, record, plan, unwatched)
    return record, plan


class Unsettled(Refusal):
    """The plan has problems or conflicts that the user has not answered for."""

    plan: Plan


def require_settled(plan: Plan) -> None:
    if plan.question:
        raise plan.question
    if plan.method.retired:
        raise is_retired(plan.method)
    if (count := plan.found.export.left_out) and not plan.answers.leave_out:
        unsettled = Unsettled(
            "some results have a problem ({count}), so nothing was imported. Mend the file, or leave them out",
            place="leave_out",
            count=count,
        )
    elif (count := len(plan.found.conflicts)) and not plan.answers.conflicts:
        unsettled = Unsettled(
            "some results conflict with stored ones ({count}), so nothing was imported. Say which are to count",
            place="conflicts",
            count=count,
        )
    else:
        return
    unsettled.plan = plan
    raise unsettled


def lacks_spike_uncertainty(plan: Plan) -> bool:
    """Whether a stored series does, so that the file is worth importing for that answer alone."""
    return any(each.pk and not each.retired and each.spike_u_pct is None for each in plan.spikes())


def changes_anything(plan: Plan) -> bool:
    replaces = plan.found.conflicts and plan.answers.conflicts == REPLACE
    gives_uncertainty = plan.answers.spike_u_pct is not None and lacks_spike_uncertainty(plan)
    return bool(plan.to_add().any() or replaces or gives_uncertainty)


def _carry_out(current: Change, record: Import, plan: Plan, progress: Progress) -> None:
    export, counts = plan.found.export, plan.counts
    record.status, record.by_name, record.at = Import.Status.DONE, current.actor.name, timezone.now()
    record.settings, record.edition = plan.answers.to_json(), record.edition + 1
    record.summary = {
        "counts": counts,
        "added": int(plan.to_add().sum()),
        "columns": [[str(heading), role.key] for heading, role in plan.roles.items()],
        "notes": [note.to_json() for note in export.notes],
        "problems": [[*each[:3], each.cause.to_json()] for each in islice(export.problems(), MOST_PROBLEMS_KEPT)],
        "conflicts": [
            [*each[1:5], each.record.get_absolute_url()] for each in plan.found.conflicts[:MOST_PROBLEMS_KEPT]
        ],
    }
    record.save()
    progress(0.2, Phrase("Saving the results"))
    created = {"measurands": _save_places(current, plan), "series": []}
    if isinstance(plan.found, Results):
        created |= imported_results.save(current, record, plan, plan.found, stretch(progress, 0.25, 0.6))
    else:
        record.summary["rounds"] = imported_rounds.save(current, record, plan, plan.found)
    record.summary["created"] = created
    record.save(update_fields=["summary"])
    Method.objects.filter(pk=plan.method.pk).update(import_settings=to_remember(plan.method, plan.kind, plan.answers))
    facts = {"file_name": record.file_name, "SHA-256": record.file_id, "results": record.summary["added"]}
    if isinstance(plan.found, Results) and plan.answers.spike_u_pct is not None and plan.spikes():
        facts["standard uncertainty of the spike (%)"] = plan.answers.spike_u_pct
    current.log(Action.IMPORTED, record, after=facts)
    current.recalculate(stretch(progress, 0.6, 1))


def _save_places(current: Change, plan: Plan) -> list[int]:
    """Gives the measurands that were created or brought back."""
    places = plan.found.places
    fed = [places.measurands[place] for place in sorted(set(places.measurand.take(plan.to_add()).values))]
    for matrix in (*places.joining.values(), *places.matrices.values(), *(each.matrix for each in fed)):
        if not matrix.pk:
            current.create(matrix)
    for key, group in places.joining.items():
        save_matrix(current.actor, places.matrices[key], group.name)
    new, back = [each for each in fed if not each.pk], [each for each in fed if each.retired]
    bulk.create(new)
    bulk.insert(Budget, {"measurand": [each.pk for each in new]})
    for each in back:
        each.retired, each.edition = False, each.edition + 1
    bulk.update(back, ["retired", "edition", "unit"])
    current.measurand_ids.update(each.pk for each in fed)
    return [each.pk for each in (*new, *back)]


def withdraw(actor: Actor, record: Import, reason: str, progress: Progress = unwatched) -> Import:
    """Its results are retired and the values that it replaced return. What it created is retired if left empty."""
    required(reason)
    with change(actor) as current:
        record = reload(record)
        current.require_open(record)
        if record.status != Import.Status.DONE:
            raise Refusal("only a confirmed import can be withdrawn, and only once")
        progress(0.1, Phrase("Withdrawing the results"))
        undo = imported_results.withdraw if record.kind == Import.Kind.QC else imported_rounds.withdraw
        count = undo(current, record, reason)
        record.status, record.edition = Import.Status.WITHDRAWN, record.edition + 1
        record.summary["retired"] = leftovers.retire_series_and_measurands(current, record)
        record.save()
        current.log(Action.WITHDRAWN, record, before={"results": count}, reason=reason)
        current.recalculate(stretch(progress, 0.4, 1))
    return record
