"""What a QA manager is told about a version beside the one before it."""

import pytest
from django.urls import reverse

from tests import build, pages
from tests.equations.building import equation, linked, normal
from uncertainty.actions import qc, records, versions
from uncertainty.actions.budgets import save_component
from uncertainty.actions.equations import simulate
from uncertainty.actions.methods import save_measurand
from uncertainty.attention.timeline import timeline
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.models import Component

pytestmark = pytest.mark.django_db


def submitted(client, measurand):
    versions.submit(build.ACTOR, build.budget(measurand))
    return pages.text(client.get(reverse("home")))


def test_a_first_version_says_that_it_is(as_qa_manager, measurand):
    build.chlorpyrifos(measurand)
    assert "U = 53.7 %. It is the first version" in submitted(as_qa_manager, measurand)


def test_new_and_excluded_results_are_told_apart_with_the_reason_that_was_given(as_qa_manager, measurand):
    series = build.series(measurand)
    results = build.enter(series, [98, 100, 102, 140])
    build.approve(measurand)
    qc.exclude_result(build.ACTOR, results[-1], "The vial was contaminated.")
    build.enter(series, [96, 104], first=4)
    text = submitted(as_qa_manager, measurand)
    # s/mean is 20.07/110 before, and √10/100 after.
    assert "Within-laboratory reproducibility 18.2 % 3.16 % New results: 2, making 5." in text
    assert "were excluded (1 of 4)" in text
    assert "Test analyst: “The vial was contaminated.”" in text
    assert "The coverage factor went from 3.18 to 2.78." in text


def test_components_that_were_added_removed_changed_and_left_alone_each_say_so(as_qa_manager, measurand):
    budget = build.budget(measurand)
    build.stated(budget, 4.0, "precision", name="Precision")
    bias = build.stated(budget, 3.0, "bias", name="Trueness")
    dropped = build.stated(budget, 12.0, name="Grinding")
    build.approve(measurand)
    records.retire(build.ACTOR, dropped, "A new mill.")
    bias.stated_u = 2.0
    save_component(build.ACTOR, bias)
    build.stated(budget, 4.0, name="Storage")
    measurand.replicates = 2
    save_measurand(build.ACTOR, measurand, "Tomato")
    text = submitted(as_qa_manager, measurand)
    assert "Precision 4.00 % 4.00 % Unchanged." in text
    assert "Trueness 3.00 % 2.00 % The stated value went from 3 to 2." in text
    assert "Grinding 12.0 % – Removed." in text
    assert "Storage – 4.00 % Added." in text
    # 2·√(4² + 3² + 12²) = 26, and 2·√(4² + 2² + 4²) = 12.
    assert "26.0 % 12.0 % A change of −54 %. Replicates per result went from 1 to 2." in text


def test_a_shorter_period_is_not_taken_for_withdrawn_data(as_qa_manager, measurand):
    build.enter(build.series(measurand), [98, 100, 102, 99, 101] * 2)
    build.approve(measurand)
    component = Component.objects.get()
    component.period, component.months = Component.Period.MONTHS, 1
    save_component(build.ACTOR, component)
    text = submitted(as_qa_manager, measurand)
    assert "it was all results. Results no longer in the period: 6." in text
    assert "withdrawn" not in text


def test_the_comparison_is_with_the_approved_version_and_not_with_one_that_was_returned(as_qa_manager, measurand):
    component = build.stated(build.budget(measurand), 5.0, "precision")
    build.approve(measurand)
    component.stated_u = 1.0
    save_component(build.ACTOR, component)
    versions.send_back(build.APPROVER, versions.submit(build.ACTOR, build.budget(measurand)), "Too small.")
    component.stated_u = 4.0
    save_component(build.ACTOR, component)
    assert "The stated value went from 5 to 4." in submitted(as_qa_manager, measurand)


def test_u_over_time_has_each_approval_and_replays_the_results_by_their_dates(measurand):
    series = build.series(measurand)
    build.enter(series, [97, 98, 99, 100, 101, 102, 103])
    first = build.approve(measurand)
    build.enter(series, [90, 110], first=7)
    [evidence] = load_evidence([measurand.pk])
    line = timeline(evidence.budgets[0], evidence)
    # The sums of squares are 28 over 6 degrees of freedom, and then 228 over 8, about a mean of 100.
    then, now = pytest.approx(2 * (28 / 6) ** 0.5), pytest.approx(2 * (228 / 8) ** 0.5)
    assert [(point.version_id, point.U) for point in line.approved] == [(first.pk, then)]
    assert [point.U for point in line.recorded] == [now]
    by_week = {(point.day - build.FIRST_DAY).days // 7: point.U for point in line.replayed}
    assert (by_week[6], by_week[8]) == (then, now)


def test_an_equation_is_watched_and_compared_input_by_input(as_qa_manager, measurand):
    series = build.series(measurand)
    results = build.enter(series, [98, 100, 102, 99, 101] * 2)
    precision = linked("f", series, "relative", value=1.0)

    def describe(u):
        simulate(build.ACTOR, equation(measurand, "m * f", normal("m", 10.0, u, per_sample=True), precision))

    describe(0.1)
    build.approve(measurand)
    qc.exclude_result(build.ACTOR, results[1], "Spilt.")
    describe(0.4)
    text = submitted(as_qa_manager, measurand)
    assert "The input went from 10.000 (u = 0.100) to 10.000 (u = 0.400)." in text
    assert text.count("Results of “Control” were excluded (1 of 10).") == 2
    # 2·√(1² + 20/9) and 2·√(4² + 20/8).
    assert "The live U is 8.60 %: 140 % above the approved 3.59 %." in text
