from math import hypot

import pytest
from django.urls import reverse

from tests import build
from tests.budgeting import given
from tests.imports.files import imported
from tests.imports.test_rounds import biases, pt
from tests.imports.test_rounds import rounds as rounds_file
from tests.pages import text
from tests.reports.test_pack import made
from uncertainty.actions.imports import withdraw
from uncertainty.actions.studies import fill_study, include_again, leave_out, save_study
from uncertainty.models import Study

REASON = "A dilution was not recorded."


@pytest.fixture
def rounds(measurand):
    """With an s_R of 10 %, the second has z = 4, and the others ±1."""
    study = Study(measurand=measurand, procedure="bias_from_comparisons", title="Rounds", date=build.FIRST_DAY)
    results = {"A": 11, "B": 14, "C": 9, None: 11}
    fill_study(study, [[name, result, 10, 10, 25] for name, result in results.items()], {}, measurand.unit)
    return save_study(build.ACTOR, study)


def test_leaving_a_round_out_opens_the_route_again(measurand, rounds):
    given.take(measurand, "proficiency")
    assert given.blocking(measurand) == {"scores_unsatisfactory"}
    rounds = leave_out(build.ACTOR, rounds, 1, REASON)
    assert (given.U_pct(measurand), given.blocking(measurand)) == (pytest.approx(20), set())
    assert "round_left_out" in build.warning_codes(measurand)
    include_again(build.ACTOR, rounds, 1, "The dilution was right.")
    assert given.blocking(measurand) == {"scores_unsatisfactory"}


def test_it_leaves_the_bias_and_the_scores_and_is_still_printed(as_analyst, measurand, rounds):
    build.stated(build.budget(measurand), 5, "precision")
    leave_out(build.ACTOR, rounds, 1, REASON)
    version = build.approve(measurand)
    assert version.content["result"]["u_pct"] == pytest.approx(hypot(5, 10, 2))
    scores = [(each["name"], each["bias_pct"]) for each in version.content["outside"]["scores"]]
    assert scores == [("A", 10), ("C", -10), ("Rounds, 4", 10)]
    printed = text(as_analyst.get(reverse("version_print", args=[version.pk])))
    assert f"The proficiency round “B” is left out: {REASON}" in printed
    assert f"Left out: {REASON}" in printed


def test_later_imports_keep_it_out(db):
    imported(rounds_file(pt("A", 0.22), pt("B", 0.3)), "rounds")
    leave_out(build.ACTOR, Study.objects.get(), 1, REASON)
    second = imported(rounds_file(pt("B", 0.3), pt("C", 0.19)), "rounds")
    assert biases() == [10, -5]
    withdraw(build.ACTOR, second, "Preliminary report")
    assert (biases(), Study.objects.get().left_out) == ([10], [{"row": 1, "label": "B", "reason": REASON}])


def test_the_audit_pack_lists_it_among_the_rounds(rounds):
    leave_out(build.ACTOR, rounds, 1, REASON)
    rounds_table = made().text.rpartition("Proficiency results and other comparisons")[2]
    assert f"B Left out: {REASON}" in rounds_table
