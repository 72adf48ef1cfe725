import statistics

import pytest
from django.urls import reverse

from tests import build, pages
from tests.control_charts.charting import censored, limit, lot, pairs, week
from uncertainty.actions import qc, records
from uncertainty.budgeting.routes import HORWITZ
from uncertainty.models import Action, AuditEvent, ControlLimits
from uncertainty.phrases import Refusal

FORM = {"basis": "statistical", "rules": "nordtest", "valid_from": "2025-06-01", "reason": "Yearly review."}


def post(client, series, **fields):
    return client.post(reverse("series_limits", args=[series.pk]), FORM | fields)


def test_statistical_limits_come_from_the_usable_results_of_the_period(measurand, as_qa_manager):
    series = build.series(measurand)
    results = build.enter(series, [50, 98, 100, 140, 102, 99, 103, 60])
    qc.exclude_result(build.ACTOR, results[3], "Spilt.")
    censored(series, 4)
    response = post(as_qa_manager, series, first_date=week(1), last_date=week(6), rules="westgard")
    assert response.status_code == 302
    limits = series.limits.get()
    assert (limits.centre, limits.s) == pytest.approx((100.4, statistics.stdev([98, 100, 102, 99, 103])))
    assert (limits.rules, limits.set_by_name, limits.details) == ("westgard", "QA manager", {"n": 5})
    assert AuditEvent.objects.get(action=Action.LIMITS_SET).reason == "Yearly review."
    assert "Yearly review." in pages.text(as_qa_manager.get(reverse("history", args=["qcseries", series.pk])))


def test_limits_in_the_unit_come_from_one_lot(measurand, as_qa_manager):
    series = build.series(measurand)
    build.enter(series, [98, 99, 100, 101, 102], lot="A")
    build.enter(series, [108, 109, 110, 111, 112], 5, lot="B")
    post(as_qa_manager, series)
    post(as_qa_manager, series, lot=series.lots.get(code="A").pk)
    assert dict(series.limits.values_list("lot__code", "centre")) == {"A": 100, "B": 110}


def test_range_limits_are_the_mean_range_over_d2(measurand):
    series = build.series(measurand, "duplicates")
    pairs(series, [(10, 11), (20, 22), (30, 30), (41, 40), (50, 51)])
    assert limit(series, basis="statistical", in_unit=True).s == pytest.approx(1 / 1.128)
    series.refresh_from_db()
    assert series.options == {"chart_in_unit": True}


def test_a_target_in_per_cent_is_of_the_centre_and_takes_a_decimal_comma(measurand, as_qa_manager):
    series = build.series(measurand, "reference")
    lot(series, "A", 40)
    post(as_qa_manager, series, basis="target", s_pct="2,5", centre_on="reference", scale="unit")
    assert list(series.limits.values_list("quantity", "centre", "s")) == [("value", 40, 1)]


def test_limits_from_the_budget_take_its_approved_precision_without_the_bias(measurand):
    spikes = build.chlorpyrifos(measurand)
    with pytest.raises(Refusal, match="no approved budget"):
        limit(spikes, basis="budget")
    build.approve(measurand)
    build.enter(spikes, [0.9], 20, spike_level=0.5)
    limits = limit(spikes, basis="budget", last_date=week(13))
    expected = statistics.mean(build.RECOVERIES), statistics.stdev(build.RECOVERIES)
    assert (limits.centre, limits.s) == pytest.approx(expected)


def test_a_stated_precision_is_read_at_the_level_of_the_control(measurand):
    build.stated(build.budget(measurand), 3, "precision")
    build.stated(build.budget(measurand), 4, "bias")
    build.approve(measurand)
    series = build.series(measurand)
    assert limit(series, basis="budget", centre=200).s == pytest.approx(6)
    with pytest.raises(Refusal, match="level of 600"):
        limit(series, basis="budget", centre=600)


def test_a_budget_with_no_precision_of_its_own_gives_its_combined_u(measurand):
    budget = build.budget(measurand)
    budget.route = HORWITZ
    records.save(build.ACTOR, budget)
    build.approve(measurand)
    limits = limit(build.series(measurand), basis="budget", centre=1)
    assert (limits.s, limits.details["precision_only"]) == (pytest.approx(0.16, rel=1e-3), False)  # 16 % at 1 mg/kg


def test_a_preview_saves_nothing_and_needs_no_reason(measurand, as_qa_manager):
    series = build.series(measurand)
    build.enter(series, [98, 98, 100, 102, 102])
    shown = pages.text(post(as_qa_manager, series, preview="", reason=""))
    assert "Action limits 94.00 – 106.0 mg/kg" in shown
    assert "Limits from 5 values are rough" in shown
    assert not ControlLimits.objects.exists()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"reason": " "}, "required"),
        ({"last_date": week(2)}, "3 usable results"),
        ({"first_date": week(3), "last_date": week(2)}, "ends before it starts"),
        ({"valid_from": "2205-01-01"}, "90 days ahead"),
        ({"valid_from": "2025-01-01"}, "cannot start earlier"),
        ({"basis": "target"}, "Give one target"),
        ({"basis": "target", "s": "-1"}, "above zero"),
        ({"basis": "target", "s": "NaN"}, "NaN"),
        ({"basis": "fixed", "lower": "140", "upper": "60"}, "must be above"),
        ({"basis": "fixed", "lower": "60"}, "Give both limits"),
    ],
)
def test_limits_that_cannot_be_right_are_refused_with_the_cause(measurand, as_qa_manager, fields, message):
    spikes = build.chlorpyrifos(measurand)
    limit(spikes)
    assert message in pages.text(post(as_qa_manager, spikes, **fields))
    assert spikes.limits.count() == 1


def test_a_retired_series_takes_no_limits(measurand):
    series = records.retire(build.ACTOR, build.series(measurand), "Used up.")
    with pytest.raises(Refusal, match="retired"):
        limit(series)


def test_a_selection_gets_limits_all_together_unless_the_unsuited_are_skipped(measurand, as_qa_manager):
    first, second, _unticked = (build.chlorpyrifos(build.measurand(name)) for name in "ABC")
    blank = build.series(measurand, "blank", "Reagent blank")
    foreign = build.chlorpyrifos(build.measurand(of=build.method("M-2")))
    address = reverse("method_limits", args=[measurand.method_id])
    fields = FORM | {"basis": "fixed", "lower": "60", "upper": "140"}
    assert "Choose at least one series" in pages.text(as_qa_manager.post(address, fields))

    fields["series"] = [first.pk, second.pk, blank.pk, foreign.pk]
    refused = as_qa_manager.post(address, fields)
    assert "Reagent blank: fixed limits are for recoveries" in pages.text(refused)
    assert sum(row["ticked"] for row in refused.context["rows"]) == 3
    assert not ControlLimits.objects.exists()

    as_qa_manager.post(address, fields | {"skip_unsuited": "on"})
    found = ControlLimits.objects.values_list("series", "lower", "upper", "rules")
    assert set(found) == {(first.pk, 60, 140, "none"), (second.pk, 60, 140, "none")}
