"""Submitting, approving and returning budget versions."""

from django.utils import timezone

from uncertainty.actions.budgets import choose_for_bias, require_room
from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.attention.digest import digest_of
from uncertainty.budgeting import frozen
from uncertainty.budgeting.checks import FAILED_CONTROL
from uncertainty.budgeting.completeness import open_categories
from uncertainty.budgeting.content import blockers
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.budgeting.scope import overlap
from uncertainty.models import Action, Budget, BudgetVersion, Role, User
from uncertainty.phrases import Phrase, Refusal

Status = BudgetVersion.Status


def submit(
    actor: Actor,
    budget: Budget,
    seen: str | None = None,
    levels: tuple[float, float] | None = None,
    correct: bool | None = None,
) -> BudgetVersion:
    """Freeze the live budget. `seen` is the fingerprint of what the user was shown; `levels` sets its range.

    `correct` takes the choice about a significant bias.
    """
    with change(actor) as current:
        budget = reload(budget)
        current.require_open(budget)
        if seen is not None and seen != frozen.fingerprint(budget.live):
            raise Refusal("the budget changed after you opened this page; check the new figures, and submit again")
        if correct is not None:
            budget = choose_for_bias(actor, budget, correct)
        if levels and levels != budget.levels:
            budget.range_low, budget.range_high = levels
            require_room(budget)
            current.update(budget)
        current.affects(budget)
        current.recalculate()
        return _freeze(current, reload(budget))


def _freeze(current: Change, budget: Budget) -> BudgetVersion:
    if None in budget.levels:
        raise Refusal("state the range of levels that the budget holds for", place="range_low")
    if blocking := blockers(budget.live):
        raise Refusal("the budget cannot be submitted yet. {reasons: }", reasons=blocking)
    if reason := budget.live.get("not_ready"):
        raise Refusal("{reason}", reason=Phrase.from_json(reason))
    fingerprint = frozen.fingerprint(budget.live)
    earlier = list(budget.versions.defer("canonical"))
    for version in earlier:
        if version.status == Status.SUBMITTED:
            if version.fingerprint == fingerprint:
                raise Refusal(
                    "this very budget is already awaiting approval, as version {number}", number=version.number
                )
            version.status = Status.REPLACED
            current.update(version, action=Action.SUPERSEDED)

    [evidence] = load_evidence([budget.measurand_id])
    number, now = len(earlier) + 1, timezone.now().replace(microsecond=0)
    prepared = {"number": number, "prepared_by": current.actor.name, "prepared_at": now.isoformat()}
    text = frozen.canonical(frozen.with_data(budget, evidence) | prepared)
    version = BudgetVersion.objects.create(
        budget=budget,
        number=number,
        canonical=text,
        sha256=frozen.sha256(text),
        method_revision=budget.measurand.method.revision,
        U_pct=budget.U_pct,
        U=budget.U,
        fingerprint=fingerprint,
        digest=digest_of(budget, evidence, earlier),
        submitted_by=current.actor.user,
        submitted_by_name=current.actor.name,
        submitted_at=now,
    )
    current.log(Action.SUBMITTED, version, after={"sha256": version.sha256})
    current.affects(budget)
    return version


def obstacle_to_approval(version: BudgetVersion, user: User | None) -> Phrase | None:
    """Why this person cannot approve this version now, if anything stands in the way."""
    budget = version.budget
    if user and not user.may_approve:
        return Phrase("only a QA manager may approve")
    if (
        user
        and version.submitted_by_id == user.pk
        and User.objects.filter(role=Role.QA_MANAGER, is_active=True).exclude(pk=user.pk).exists()
    ):
        return Phrase("you submitted this version, so another QA manager has to approve it")
    if version.method_revision != budget.measurand.method.revision:
        return Phrase("the method has been revised since this version was submitted; submit the budget again")
    if any(warning["code"] == FAILED_CONTROL for warning in budget.live["warnings"]):
        return Phrase("a control has since read below its limit; exclude it with its cause, or count it, first")
    others = BudgetVersion.objects.filter(
        budget__measurand=budget.measurand_id,
        budget__retired=False,
        status=Status.APPROVED,
        method_revision=version.method_revision,
    )
    if any(overlap(other.content["range"], version.content["range"]) for other in others.exclude(budget=budget)):
        return Phrase("its range overlaps that of another approved budget; approve that one with its new range first")
    return None


def approve(actor: Actor, version: BudgetVersion, comment: str = "", open_reason: str = "") -> BudgetVersion:
    """`open_reason` says why it may be approved with sources of uncertainty still open."""
    with change(actor) as current:
        version = _awaiting(version)
        if obstacle := obstacle_to_approval(version, actor.user):
            raise Refusal("{reason}", reason=obstacle)
        if (still_open := open_categories(version.content)) and not open_reason.strip():
            raise Refusal(
                "these sources are still open: {names:; }. Say why the budget can be approved without them",
                place="open_reason",
                names=still_open,
            )
        budget = version.budget
        if previous := budget.approved:
            previous.status = Status.SUPERSEDED
            current.update(previous, action=Action.SUPERSEDED)
        version.open_reason = open_reason.strip()
        version.self_approved = actor.user is not None and version.submitted_by_id == actor.user.pk
        _decide(current, version, Status.APPROVED, Action.APPROVED, comment)
        budget.approved = version
        budget.save(update_fields=["approved"])
    return version


def send_back(actor: Actor, version: BudgetVersion, comment: str) -> BudgetVersion:
    with change(actor) as current:
        if not comment.strip():
            raise Refusal("say what has to change", place="comment")
        version = _awaiting(version)
        _decide(current, version, Status.RETURNED, Action.RETURNED, comment)
    return version


def _awaiting(version: BudgetVersion) -> BudgetVersion:
    version = reload(version)
    if version.status != Status.SUBMITTED:
        raise Refusal("version {number} is no longer awaiting approval", number=version.number)
    return version


def _decide(current: Change, version: BudgetVersion, status: str, action: Action, comment: str) -> None:
    version.status, version.comment = status, comment
    version.decided_by, version.decided_by_name = current.actor.user, current.actor.name
    version.decided_at = timezone.now().replace(microsecond=0)
    current.update(version, action=action)
