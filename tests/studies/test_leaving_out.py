import statistics

import pytest
from django.urls import reverse

from tests import build
from tests.pages import pdf_pages, text
from tests.studies.entry import ABOUT, grid
from uncertainty.models import Action, AuditEvent, Study

pytestmark = pytest.mark.django_db
ROWS = [
    *(["A", 10.1, 10.3], ["B", 9.8, 9.9], ["C", 10.4, 10.2], ["D", 15.0, 15.2]),
    *(["E", 10.0, 9.7], ["F", 9.6, 9.8], ["G", 10.5, 10.3]),
]


def relative_precision(rows):
    """For duplicates: the variance of the means plus half the mean variance."""
    pairs = [row[1:] for row in rows]
    means = [statistics.mean(pair) for pair in pairs]
    variance = statistics.variance(means) + statistics.mean(map(statistics.variance, pairs)) / 2
    return pytest.approx(100 * variance**0.5 / statistics.mean(means))


@pytest.fixture
def study(as_analyst, measurand):
    as_analyst.post(reverse("study_new", args=[measurand.pk, "precision"]), ABOUT | grid("precision", ROWS))
    return Study.objects.get()


def act(client, route, row, reason="The flask was contaminated", edition=None):
    study = Study.objects.get()
    data = {"edition": edition or study.edition, "reason": reason}
    return client.post(reverse(route, args=[study.pk, row]), data, follow=True)


def edit(client, rows):
    study = Study.objects.get()
    data = ABOUT | grid("precision", rows) | {"edition": study.edition, "reason": "Corrected"}
    return client.post(reverse("study_edit", args=[study.pk]), data, follow=True)


def live_u(measurand):
    return build.budget(measurand).live["result"]["u_pct"]


def test_a_flagged_group_counts_until_it_is_left_out_with_a_reason(as_analyst, measurand, study):
    response = as_analyst.get(study.get_absolute_url())
    assert "“D” has an unusually high mean (Grubbs's test). It is an outlier" in text(response)
    assert live_u(measurand) == relative_precision(ROWS)
    assert "required" in text(act(as_analyst, "study_leave_out", 4, reason=" "))
    assert live_u(measurand) == relative_precision(ROWS)

    page = text(act(as_analyst, "study_leave_out", 4))
    assert "D 15 15.2 Left out: The flask was contaminated" in page and "from 6 days" in page
    assert live_u(measurand) == relative_precision(ROWS[:3] + ROWS[4:])
    assert AuditEvent.objects.get(action=Action.EXCLUDED).reason == "The flask was contaminated"

    act(as_analyst, "study_include", 4, "It was another flask")
    assert live_u(measurand) == relative_precision(ROWS)


def test_an_approved_budget_prints_the_group_that_was_left_out(as_analyst, measurand, study):
    act(as_analyst, "study_leave_out", 4)
    version = build.approve(measurand)
    act(as_analyst, "study_include", 4)
    printed = " ".join(pdf_pages(as_analyst.get(reverse("version_pdf", args=[version.pk])).content))
    assert "D 15 15.2 Left out: The flask was contaminated" in printed


def test_a_flag_after_a_gap_leads_to_its_own_row(as_analyst, study):
    response = act(as_analyst, "study_leave_out", 1)
    link = f'href="{reverse("study_leave_out", args=[study.pk, 4])}">Leave it out'
    assert "“D” has an unusually high mean" in text(response) and link in response.content.decode()


@pytest.mark.parametrize("changed", [["D", 15.0, 15.3], ["Renamed", 15.0, 15.2]])
def test_an_edit_keeps_the_right_row_out_or_is_refused(as_analyst, measurand, study, changed):
    act(as_analyst, "study_leave_out", 4)
    response = edit(as_analyst, [*ROWS[1:3], changed, *ROWS[4:]])
    if changed[0] == "D":
        assert live_u(measurand) == relative_precision(ROWS[1:3] + ROWS[4:])
    else:
        assert "“D” is left out, and can no longer be found" in text(response)
        assert live_u(measurand) == relative_precision(ROWS[:3] + ROWS[4:])


def test_a_fault_after_a_gap_is_shown_in_its_own_row(as_analyst, study):
    act(as_analyst, "study_leave_out", 1)
    assert "Row 8, Day: The group has no values" in text(edit(as_analyst, [*ROWS, ["H", None, None]]))


def test_leaving_out_many_warns_and_leaving_too_few_is_refused(as_analyst, study):
    assert "rows are left out" not in text(act(as_analyst, "study_leave_out", 1))
    assert "2 of 7 rows are left out" in text(act(as_analyst, "study_leave_out", 2))
    for row in (3, 4, 5):
        act(as_analyst, "study_leave_out", row)
    assert "at least two groups are needed" in text(act(as_analyst, "study_leave_out", 6))
    assert len(Study.objects.get().left_out) == 5


def test_a_row_is_not_left_out_from_a_stale_page_or_twice(as_analyst, study):
    edit(as_analyst, ROWS[::-1])
    assert "changed this while you were editing" in text(act(as_analyst, "study_leave_out", 1, edition=1))
    assert Study.objects.get().left_out == []
    act(as_analyst, "study_leave_out", 1)
    assert "left out already" in text(act(as_analyst, "study_leave_out", 1))
    assert act(as_analyst, "study_leave_out", 8).status_code == 404
