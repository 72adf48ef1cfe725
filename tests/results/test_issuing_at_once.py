from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from tests import build
from tests.results.samples import approved, draft, result
from uncertainty.actions import issuing
from uncertainty.phrases import Refusal


@pytest.mark.django_db(transaction=True)
def test_people_who_issue_at_once_get_numbers_with_no_gap_or_repeat():
    measurand = approved()
    drafts = [draft(result(measurand, 1), sample_code=f"S-{number}") for number in range(4)]
    attempts, start = [*drafts, *drafts[:2]], Barrier(6)

    def issue(report):
        start.wait()
        try:
            return issuing.issue(build.ACTOR, report).number
        except Refusal:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(len(attempts)) as people:
        numbers = sorted(people.map(issue, attempts))
    assert numbers == ["R-00001", "R-00002", "R-00003", "R-00004", "refused", "refused"]
