"""Submitting, approving and returning budget versions."""

from collections.abc import Iterator, Sequence

from django.db.models import F
from django.utils import timezone

from uncertainty.actions.budgets import choose_for_bias, require_room
from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.attention.digest import digest_of
from uncertainty.budgeting import frozen
from uncertainty.budgeting.checks import FAILED_CONTROL
from uncertainty.budgeting.completeness import open_categories
from uncertainty.budgeting.content import blockers
from uncertainty.budgeting.evidence import Evidence, load_evidence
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
        [evidence] = load_evidence([budget.measurand_id])
        return freeze(current, reload(budget), evidence)


def obstacle_to_submission(budget: Budget, fingerprint: str, latest: BudgetVersion | None) -> Phrase | None:
    """`fingerprint` is that of the live budget."""
    if blocking := blockers(budget.live):
        return Phrase("the budget cannot be submitted yet. {reasons: }", reasons=blocking)
    if reason := budget.live.get("not_ready"):
        return Phrase.from_json(reason)
    if latest and latest.status == Status.SUBMITTED and latest.fingerprint == fingerprint:
        return Phrase("this very budget is already awaiting approval, as version {number}", number=latest.number)
    return None


def freeze(current: Change, budget: Budget, evidence: Evidence) -> BudgetVersion:
    """The live budget must be up to date."""
    if None in budget.levels:
        raise Refusal("state the range of levels that the budget holds for", place="range_low")
    fingerprint = frozen.fingerprint(budget.live)
    earlier = list(budget.versions.defer("canonical").order_by("number"))
    if obstacle := obstacle_to_submission(budget, fingerprint, earlier[-1] if earlier else None):
        raise Refusal("{reason}", reason=obstacle)
    for version in earlier:
        if version.status == Status.SUBMITTED:
            version.status = Status.REPLACED
            current.update(version, action=Action.SUPERSEDED)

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
    return next(obstacles_to_approval([version], user))


def obstacles_to_approval(waiting: Sequence[BudgetVersion], user: User | None) -> Iterator[Phrase | None]:
    """The same for each of many, in two queries at most."""
    own = [version for version in waiting if user and version.submitted_by_id == user.pk]
    colleagues = User.objects.filter(role=Role.QA_MANAGER, is_active=True).exclude(pk=user.pk if user else 0)
    for_another = {version.pk for version in own} if own and colleagues.exists() else set()
    approved: dict[int, list[BudgetVersion]] = {}
    in_use = BudgetVersion.objects.filter(
        budget__measurand__in={version.budget.measurand_id for version in waiting},
        budget__retired=False,
        status=Status.APPROVED,
    )
    for other in in_use.defer("canonical").annotate(of_measurand=F("budget__measurand")):
        approved.setdefault(other.of_measurand, []).append(other)
    for version in waiting:
        if user and not user.may_approve:
            yield Phrase("only a QA manager may approve")
        elif version.pk in for_another:
            yield Phrase("you submitted this version, so another QA manager has to approve it")
        else:
            yield _flaw(version, approved.get(version.budget.measurand_id, []))


def _range(version: BudgetVersion) -> list[float | None]:
    return (version.digest or version.content)["range"]


def _flaw(version: BudgetVersion, approved: list[BudgetVersion]) -> Phrase | None:
    budget = version.budget
    if version.method_revision != budget.measurand.method.revision:
        return Phrase("the method has been revised since this version was submitted; submit the budget again")
    if any(warning["code"] == FAILED_CONTROL for warning in budget.live["warnings"]):
        return Phrase("a control has since read below its limit; exclude it with its cause, or count it, first")
    others = [
        other for other in approved if other.budget_id != budget.pk and other.method_revision == version.method_revision
    ]
    if any(overlap(_range(other), _range(version)) for other in others):
        return Phrase("its range overlaps that of another approved budget; approve that one with its new range first")
    return None


def approve(actor: Actor, version: BudgetVersion, comment: str = "", open_reason: str = "") -> BudgetVersion:
    """`open_reason` says why it may be approved with sources of uncertainty still open."""
    with change(actor) as current:
        return approve_within(current, version, comment, open_reason)


def approve_within(current: Change, version: BudgetVersion, comment: str, open_reason: str) -> BudgetVersion:
    version, user = _awaiting(version), current.actor.user
    if obstacle := obstacle_to_approval(version, user):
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
    version.open_reason = open_reason.strip() if still_open else ""
    version.self_approved = user is not None and version.submitted_by_id == user.pk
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
    version = BudgetVersion.objects.select_related("budget__measurand__method", "budget__measurand__matrix").get(
        pk=version.pk
    )
    if version.status != Status.SUBMITTED:
        raise Refusal("version {number} is no longer awaiting approval", number=version.number)
    return version


def _decide(current: Change, version: BudgetVersion, status: str, action: Action, comment: str) -> None:
    version.status, version.comment = status, comment
    version.decided_by, version.decided_by_name = current.actor.user, current.actor.name
    version.decided_at = timezone.now().replace(microsecond=0)
    current.update(version, action=action)
