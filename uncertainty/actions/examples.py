"""Putting the examples away, and bringing them back."""

from django.db.models import Exists, OuterRef

from uncertainty.actions.change import Actor, change
from uncertainty.models import Action, AuditEvent, Budget, Import, Method, Record, Report, SamplingPlan
from uncertainty.models.audit import reference_to

WITH_EXAMPLES = (Method, SamplingPlan, Report)


def bring_back_examples(actor: Actor) -> None:
    with change(actor) as current:
        for model in WITH_EXAMPLES:
            for record in model.objects.filter(is_example=True, retired=True):
                if not _was_discarded(record):
                    record.retired = False
                    current.update(record, action=Action.RESTORED)


def _was_discarded(record: Record) -> bool:
    """Discarding a draft takes a reason, and putting it away has none."""
    events = AuditEvent.objects.filter(record=reference_to(record), action=Action.RETIRED)
    return isinstance(record, Report) and events.exclude(reason="").exists()


def examples_in_use() -> list[Method]:
    """Those to which the laboratory has added data of its own, or on which its own budgets draw."""
    added = AuditEvent.objects.filter(
        measurand__method=OuterRef("pk"), user__isnull=False, action__in=[Action.CREATED, Action.ENTERED]
    )
    imported = Import.objects.filter(method=OuterRef("pk"), status=Import.Status.DONE)
    drawing = Budget.objects.filter(draws_on__method=OuterRef("pk"), retired=False, measurand__method__is_example=False)
    examples = Method.objects.filter(is_example=True, retired=False)
    return list(examples.filter(Exists(added) | Exists(imported) | Exists(drawing)))


def put_away_examples(actor: Actor) -> int:
    with change(actor) as current:
        examples = [each for model in WITH_EXAMPLES for each in model.objects.filter(is_example=True, retired=False)]
        for record in examples:
            record.retired = True
            current.update(record, action=Action.RETIRED)
    return len(examples)
