"""The kinds of thing that need attention, the most urgent first."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Q

from uncertainty.attention.findings import Code
from uncertainty.budgeting.qc_data import months_before
from uncertainty.models import Laboratory
from uncertainty.phrases import Phrase

EVENTS, HELD, VOIDED = "events", "held", "voided"
"""These are read from their own records. Every other topic is a code of the stored flags."""
EXPIRY_NOTICE_DAYS = 60


@dataclass(frozen=True)
class Topic:
    key: str
    title: Phrase
    advice: Phrase
    """What it means, and what cures it."""
    button: Phrase
    tone: str
    condition: Q | None = None
    """Which flags are due."""
    order: str = ""
    """The column that puts the most urgent flag first."""

    @property
    def all_at_once(self) -> str | None:
        """The route that submits or approves all of a method's budgets that the topic lists, where that is the cure."""
        if self.key in (Code.ALTERED, Code.DRIFT, Code.REVIEW, Code.UNAPPROVED):
            return "selection_submit"
        return "selection_approve" if self.key == Code.AWAITING else None


def topics(laboratory: Laboratory) -> dict[str, Topic]:
    today, submit = laboratory.today(), Phrase("Submit again")
    listed = [
        Topic(
            Code.AWAITING,
            Phrase("Awaiting approval"),
            Phrase("Results do not use these budgets until they are approved."),
            Phrase("Review"),
            "warning",
            Q(code=Code.AWAITING),
        ),
        Topic(
            Code.ALTERED,
            Phrase("Approved data were changed"),
            Phrase("The approved U rests on data that have since been corrected or withdrawn."),
            submit,
            "bad",
            Q(code=Code.ALTERED),
        ),
        Topic(
            Code.DRIFT,
            Phrase("Drifted from the approved U"),
            Phrase(
                "The live U differs by more than {threshold:typed} % of the approved one, which results still use.",
                threshold=laboratory.drift_threshold_pct,
            ),
            submit,
            "bad",
            Q(code=Code.DRIFT, size__gt=laboratory.drift_threshold_pct),
            "-size",
        ),
        Topic(
            Code.RECENT,
            Phrase("Changed in the latest runs"),
            Phrase("By more than chance would give. Find the cause, or base the budget on a shorter period."),
            Phrase("See the chart"),
            "bad",
            Q(code=Code.RECENT),
            "size",
        ),
        Topic(
            EVENTS,
            Phrase("Open QC events"),
            Phrase("A control failed. The run’s sample results are held until the event is closed."),
            Phrase("Open the event"),
            "bad",
        ),
        Topic(
            HELD,
            Phrase("Held results"),
            Phrase("Their reports cannot be issued until the cause is removed or they are released."),
            Phrase("Open the report"),
            "bad",
        ),
        Topic(
            VOIDED,
            Phrase("Issued results of a void run"),
            Phrase("Their run was declared void after the report had gone out. Amend the report."),
            Phrase("Open the report"),
            "bad",
        ),
        Topic(
            Code.RETURNED,
            Phrase("Returned budgets"),
            Phrase("Make the change that was asked for, and submit again."),
            Phrase("Open the budget"),
            "warning",
            Q(code=Code.RETURNED),
        ),
        Topic(
            Code.REVIEW,
            Phrase("Due for review"),
            Phrase("Approving a new version, even an unchanged one, records the review."),
            submit,
            "warning",
            Q(code=Code.REVIEW, date__lte=months_before(today, laboratory.review_months)),
            "date",
        ),
        Topic(
            Code.ABOVE_TARGET,
            Phrase("Above the target U"),
            Phrase("The method may not be fit for its purpose."),
            Phrase("Open the budget"),
            "warning",
            Q(code=Code.ABOVE_TARGET),
        ),
        Topic(
            Code.CONTRADICTED,
            Phrase("Contradicted by proficiency rounds"),
            Phrase("The laboratory’s results lie further from the assigned values than U allows."),
            Phrase("Open the budget"),
            "warning",
            Q(code=Code.CONTRADICTED),
        ),
        Topic(
            Code.UNAPPROVED,
            Phrase("No approved budget"),
            Phrase("Sample results for these measurands will be held."),
            Phrase("Submit"),
            "idle",
            Q(code=Code.UNAPPROVED),
        ),
        Topic(
            Code.QUIET,
            Phrase("Quiet QC series"),
            Phrase(
                "No result for over {days} days. Enter what is missing, or retire a series that has ended.",
                days=laboratory.quiet_days,
            ),
            Phrase("Enter results"),
            "idle",
            Q(code=Code.QUIET, date__lt=today - timedelta(days=laboratory.quiet_days)),
            "date",
        ),
        Topic(
            Code.EXPIRY,
            Phrase("Materials near expiry"),
            Phrase("The lot in use expires within {days} days, or has expired.", days=EXPIRY_NOTICE_DAYS),
            Phrase("Add a lot"),
            "idle",
            Q(code=Code.EXPIRY, date__lte=today + timedelta(days=EXPIRY_NOTICE_DAYS)),
            "date",
        ),
    ]
    return {str(topic.key): topic for topic in listed}
