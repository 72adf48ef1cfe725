"""The dashboard watches all the data behind an approved version, and no others."""

import pytest

from tests import build
from tests.attention.test_findings import STEADY, shown
from tests.budgeting import given
from tests.equations.building import equation, linked, normal
from uncertainty.actions import qc, records, versions
from uncertainty.actions.methods import save_measurand
from uncertainty.models import Budget, Flag

pytestmark = pytest.mark.django_db


def approve_all():
    submitted = [versions.submit(build.ACTOR, budget) for budget in Budget.objects.order_by("pk")]
    return [versions.approve(build.APPROVER, each, open_reason="No data.") for each in submitted]


def flagged(code):
    return set(Flag.objects.filter(code=code).values_list("budget", flat=True))


@pytest.fixture
def spikes(measurand):
    """At 1 and at 100 in each run, for a budget above 10 and a newer one below."""
    given.another_range(measurand, 0.01, 10)
    series = build.series(measurand, "spike", spike_u_pct=1.0)
    build.enter(series, [value / 100 for value in STEADY * 2], spike_level=1.0)
    build.enter(series, STEADY * 2, spike_level=100.0)
    approve_all()
    return series


def test_the_results_of_another_range_are_no_alteration(spikes):
    assert not flagged("altered")
    qc.exclude_result(build.ACTOR, spikes.results.filter(spike_level=1).first(), "Spilt.")
    assert flagged("altered") == {Budget.objects.latest("pk").pk}
    assert "excluded (1 of 20)" in shown()["altered"]


def test_a_recent_change_is_listed_for_the_range_in_which_it_happened(spikes):
    build.enter(spikes, [value / 100 - 0.2 for value in STEADY], 20, spike_level=1.0)
    build.enter(spikes, STEADY, 20, spike_level=100.0)
    assert flagged("recent") == {Budget.objects.latest("pk").pk}


def test_a_new_version_counts_the_new_results_of_its_own_range(spikes):
    build.enter(spikes, STEADY[:3], 20, spike_level=100.0)
    build.enter(spikes, [1.0], 21, spike_level=1.0)
    [reason] = approve_all()[0].digest["since"]["components"][0]["reasons"]
    assert reason["values"] == {"count": 3, "n": 23}


@pytest.fixture
def elsewhere():
    series = build.series(build.measurand("Stock"), name="Stock control")
    build.enter(series, STEADY * 2)
    return series


@pytest.mark.parametrize("link", ["series", "budget", "component", "chain"])
def test_data_that_are_corrected_under_another_measurand_are_listed(measurand, elsewhere, link):
    source = build.budget(elsewhere.measurand)
    if link == "component":
        given.add(measurand, "other_budget", source)
    else:
        given_input = linked("f", *((elsewhere, "relative") if link == "series" else (source, "uncertainty")), value=1)
        if link == "chain":
            given_input = linked("f", equation(build.measurand("Dilution"), "y = f", given_input), "result")
        equation(measurand, "c = x * f", normal("x", 10, 1), given_input)
    build.approve(measurand)
    qc.exclude_result(build.ACTOR, elsewhere.results.first(), "Spilt.")
    assert "Stock in Tomato: Results of “Stock control” were excluded (1 of 20)." in shown()["altered"]
    qc.include_result(build.ACTOR, elsewhere.results.first(), "It was another flask.")
    assert "altered" not in shown()


def test_a_borrowed_study_that_is_withdrawn_is_listed(measurand):
    study = given.groups(build.measurand("Captan"), "days")
    given.add(measurand, "study_precision", study)
    build.approve(measurand)
    records.retire(build.ACTOR, study, "Wrong standard.")
    assert "“precision” was withdrawn" in shown()["altered"]


def test_withdrawing_one_of_the_pooled_rounds_is_listed(measurand):
    first, _second = (given.rounds(measurand, [10.1, 9.9, 10.2]) for _ in range(2))
    given.take(measurand, "proficiency")
    build.approve(measurand)
    records.retire(build.ACTOR, first, "Another method.")
    assert "was withdrawn" in shown()["altered"]


@pytest.mark.parametrize(
    ("changes", "matrix", "named"),
    [
        ({"loq": 0.05}, "Tomato", "quantification limit"),
        ({}, "Rice", "matrix"),
        ({"analyte": "Captan"}, "Tomato", "analyte"),
    ],
)
def test_a_measurand_that_is_no_longer_the_approved_one_is_listed(measurand, changes, matrix, named):
    build.chlorpyrifos(measurand)
    build.approve(measurand)
    vars(measurand).update(changes)
    save_measurand(build.ACTOR, measurand, matrix)
    assert named in shown()["altered"]
    build.approve(measurand)
    assert "altered" not in shown()
