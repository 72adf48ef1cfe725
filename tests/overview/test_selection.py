import json

import pytest
from axes.models import AccessAttempt
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests import build
from tests.conftest import signed_in
from tests.overview.laboratory import STEADY, act, address, expected, seen_on, spiked
from tests.pages import text
from uncertainty.actions import candidates, selection, versions
from uncertainty.actions.budgets import argue_negligible, save_budget, set_route
from uncertainty.actions.change import reload
from uncertainty.models import AuditEvent, Budget, BudgetVersion, Flag, QCSeries, Role
from uncertainty.views.progress import STREAM

pytestmark = pytest.mark.django_db
SIGNED = {"password": build.PASSWORD, "open_reason": "Storage was studied for the whole method."}
NO_RANGE = {"range_low": None, "range_high": None}


def statuses():
    return sorted(BudgetVersion.objects.values_list("budget__measurand__analyte", "number", "status"))


def submitted(*analytes):
    return [versions.submit(build.ACTOR, build.budget(spiked(analyte))) for analyte in analytes]


def marks(found):
    return {each.budget.pk: each.mark for each in found}


def test_each_budget_gets_the_version_that_it_would_get_alone(as_analyst):
    wide = [100 + 2 * (each - 100) for each in STEADY]
    first, _ = spiked("A"), spiked("B", wide)
    assert "awaiting approval: 2." in text(act(as_analyst, "selection_submit"))
    a, b = BudgetVersion.objects.order_by("budget")
    assert [a.U_pct, b.U_pct] == pytest.approx([expected(STEADY)["U_pct"], expected(wide)["U_pct"]])
    assert AuditEvent.objects.filter(action="submitted", user_name="Analyst").count() == 2
    assert Flag.objects.filter(code="awaiting").count() == 2
    versions.send_back(build.APPROVER, a, "Again.")
    alone = versions.submit(build.ACTOR, build.budget(first))
    differing = {name for name, value in alone.content.items() if a.content[name] != value}
    assert differing <= {"number", "prepared_by", "prepared_at"}


def test_all_that_match_reaches_past_the_page_and_no_further(as_analyst, monkeypatch):
    monkeypatch.setattr("uncertainty.views.overview.PAGE_SIZE", 1)
    for module in (selection, candidates):
        monkeypatch.setattr(module, "BATCH", 2)
    for analyte in ("DDT", "DDE", "DDD", "Boscalid"):
        spiked(analyte)
    act(as_analyst, "selection_submit", "all=on&q=dd")
    assert [each[0] for each in statuses()] == ["DDD", "DDE", "DDT"]


def test_only_ticked_budgets_of_this_method_are_taken(as_analyst):
    ticked, _, foreign = spiked("A"), spiked("B"), spiked("C", of=build.method("M-2"))
    where = address("selection_submit", f"budget={build.budget(ticked).pk}&budget={build.budget(foreign).pk}&budget=x")
    [other] = candidates.to_submit(foreign.method, [build.budget(foreign).pk])
    as_analyst.post(where, {"seen": f"{seen_on(as_analyst.get(where))} {other.budget.pk}:{other.mark}"})
    assert statuses() == [("A", 1, "submitted")]
    assert "Tick the measurands" in text(as_analyst.get(address("selection_submit", ""), follow=True))


def test_those_that_cannot_be_submitted_are_listed_with_why(as_analyst):
    spiked("Good"), build.measurand("Empty"), submitted("Waiting")
    page = text(as_analyst.get(address("selection_submit")))
    assert "Ready: 1. Cannot go through: 2." in page
    assert "Empty in Tomato The budget cannot be submitted yet. Nothing covers precision." in page
    assert "Waiting in Tomato This very budget is already awaiting approval, as version 1." in page


def test_a_budget_that_changed_or_appeared_after_the_page_is_not_submitted(as_analyst):
    spiked("A"), (moved := spiked("B"))
    seen = seen_on(as_analyst.get(address("selection_submit")))
    build.enter(moved.series.get(), [0.45], first=20, spike_level=0.5)
    spiked("C")
    page = text(as_analyst.post(address("selection_submit"), {"seen": seen}, follow=True))
    assert "Left out (1), because it changed after you opened the page: B in Tomato." in page
    assert statuses() == [("A", 1, "submitted")]
    assert "Nothing was changed." in text(as_analyst.post(address("selection_submit"), {"seen": seen}))
    assert statuses() == [("A", 1, "submitted")]


def test_the_range_goes_only_to_those_without_one_in_their_own_unit(as_analyst):
    spiked("Has"), spiked("Lacks", **NO_RANGE), spiked("Micro", unit="µg/kg", **NO_RANGE)
    counts = spiked("Counts", unit="CFU/g", **NO_RANGE)
    page = text(act(as_analyst, "selection_submit", range_low="0,02", range_high="2", unit="mg/kg"))
    ranges = {each.content["measurand"]["analyte"]: each.content["range"] for each in BudgetVersion.objects.all()}
    assert ranges == {"Has": [0.01, 500], "Lacks": [0.02, 2], "Micro": [20, 2000]}
    assert "Counts in Tomato" in page.partition("Left out (1)")[2][:200]
    assert build.budget(counts).levels == (None, None)


def test_a_significant_bias_needs_its_choice(as_analyst):
    biased = spiked("Chlorpyrifos", build.RECOVERIES)
    assert "its bias is significant" in text(act(as_analyst, "selection_submit"))
    assert statuses() == []
    act(as_analyst, "selection_submit", uncorrected="on")
    assert build.budget(biased).options == {"bias": "uncorrected"}
    assert "significant_bias" not in {each["code"] for each in BudgetVersion.objects.get().content["warnings"]}


def test_an_unchanged_budget_is_submitted_again_only_on_request(as_analyst):
    build.approve(spiked("A"))
    assert "nothing has changed since its last version" in text(act(as_analyst, "selection_submit"))
    act(as_analyst, "selection_submit", unchanged_too="on")
    assert statuses() == [("A", 1, "approved"), ("A", 2, "submitted")]


def test_approving_signs_each_version_and_keeps_the_reason_where_sources_are_open(as_qa_manager):
    settled = spiked("Settled")
    build.approve(settled)
    argue_negligible(build.ACTOR, build.budget(settled), dict.fromkeys(["storage", "subsampling", "definition"], "So."))
    second, [still_open] = versions.submit(build.ACTOR, build.budget(settled)), submitted("Open")
    spiked("Unsubmitted")
    assert "Unsubmitted in Tomato No version awaits approval." in text(as_qa_manager.get(address("selection_approve")))
    act(as_qa_manager, "selection_approve", comment="Annual review", **SIGNED)
    assert statuses() == [("Open", 1, "approved"), ("Settled", 1, "superseded"), ("Settled", 2, "approved")]
    assert (reload(second).open_reason, reload(still_open).open_reason) == ("", SIGNED["open_reason"])
    assert (build.budget(settled).approved.comment, reload(second).decided_by_name) == ("Annual review", "QA manager")


@pytest.mark.parametrize("flaw", [{"password": ""}, {"password": "wrong"}, {"open_reason": " "}])
def test_nothing_is_approved_without_the_password_and_the_reason(as_qa_manager, flaw):
    submitted("A")
    assert act(as_qa_manager, "selection_approve", **SIGNED | flaw).context["form"].has_error(*flaw)
    assert statuses() == [("A", 1, "submitted")]


def test_a_wrong_password_is_answered_in_the_stream_so_that_it_counts_once(as_qa_manager):
    submitted("A")
    where = address("selection_approve")
    sent = SIGNED | {"seen": seen_on(as_qa_manager.get(where)), "password": "wrong"}
    answer = as_qa_manager.post(where, sent, headers={"Accept": STREAM})
    assert (answer["Content-Type"], json.loads(answer.content)) == (STREAM, {"error": "This is not your password."})
    assert AccessAttempt.objects.get().failures_since_start == 1


def test_a_version_that_was_replaced_after_the_page_is_not_approved(as_qa_manager):
    _, replaced = submitted("A", "B")
    seen = seen_on(as_qa_manager.get(address("selection_approve")))
    build.enter(replaced.budget.measurand.series.get(), [0.45], first=20, spike_level=0.5)
    assert "Changed since; the live U is" in text(as_qa_manager.get(address("selection_approve")))
    versions.submit(build.ACTOR, replaced.budget)
    as_qa_manager.post(address("selection_approve"), SIGNED | {"seen": seen})
    assert statuses() == [("A", 1, "approved"), ("B", 1, "replaced"), ("B", 2, "submitted")]


def test_ones_own_versions_are_left_to_another_qa_manager(as_qa_manager):
    spiked("A")
    act(as_qa_manager, "selection_submit")
    seen = seen_on(as_qa_manager.get(address("selection_approve")))
    colleague = build.account(Role.QA_MANAGER, "second")
    page = text(as_qa_manager.post(address("selection_approve"), SIGNED | {"seen": seen}))
    assert "another QA manager has to approve it" in page
    assert statuses() == [("A", 1, "submitted")]
    act(signed_in(colleague), "selection_approve", **SIGNED)
    assert statuses() == [("A", 1, "approved")]


def test_settings_change_only_what_was_filled_in(as_analyst):
    first, second = spiked("A", target_U_pct=40.0, lod=0.001), spiked("B", unit="µg/kg")
    fields = {"loq": "0.01", "unit": "mg/kg", "coverage": "fixed", "fixed_k": "3", "emptied": ["lod"]}
    act(as_analyst, "selection_settings", storage="Frozen.", computation="Validated.", reason="Review", **fields)
    assert [(each.lod, each.loq, each.target_U_pct) for each in map(reload, (first, second))] == [
        *((None, 0.01, 40), (None, 10, None))
    ]
    budget = build.budget(second)
    assert budget.U_pct == pytest.approx(1.5 * expected(STEADY)["U_pct"])
    assert budget.negligible == {"storage": "Frozen."}  # the spikes cover computation
    assert AuditEvent.objects.filter(action="changed", reason="Review").count() == 4


def test_the_period_the_spike_and_the_route_can_be_set(as_analyst):
    measurand = spiked("A")
    act(as_analyst, "selection_settings", period="months", months="1", spike_u_pct="0")
    figures, last_month = build.budget(measurand).overview, expected(STEADY[-4:])
    assert (figures["n"], QCSeries.objects.get().spike_u_pct) == (4, 0)
    assert figures["u_bias_pct"] ** 2 == pytest.approx(last_month["u_bias_pct"] ** 2 - 1)
    act(as_analyst, "selection_settings", route="default")
    budget = build.budget(measurand)
    assert (budget.U_pct, budget.overview["rsd_pct"]) == pytest.approx((50, last_month["rsd_pct"]))


def test_a_budget_that_cannot_take_the_settings_keeps_all_its_old_ones(as_analyst):
    good, high, predicted = spiked("Good"), spiked("High", lod=0.5), spiked("Predicted")
    set_route(build.ACTOR, build.budget(predicted), "horwitz")
    page = text(act(as_analyst, "selection_settings", loq="0.01", unit="mg/kg", route="default"))
    assert "its LOD would be above its LOQ: High in Tomato." in page
    assert "change that on its page: Predicted in Tomato." in page
    assert [reload(each).loq for each in (good, high, predicted)] == [0.01, None, None]


def test_two_budgets_of_one_measurand_go_through_together(as_qa_manager):
    measurand = spiked("A")
    save_budget(build.ACTOR, Budget(measurand=measurand, range_low=0.01, range_high=1.0), make_room=True)
    for budget in measurand.budgets.all():
        build.stated(budget, 5, "precision")
    assert "new settings: 2." in text(act(as_qa_manager, "selection_settings", replicates="2"))
    act(as_qa_manager, "selection_submit")
    act(as_qa_manager, "selection_approve", **SIGNED)
    assert statuses() == [("A", 1, "approved")] * 2


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({}, "Fill in at least one setting."),
        ({"range_low": "1", "unit": "mg/kg"}, "Give both ends"),
        ({"loq": "1"}, "Choose the unit."),
        ({"lod": "-1", "unit": "mg/kg"}, "greater than or equal to 0"),
        ({"coverage": "fixed"}, "Give the coverage factor."),
        ({"coverage": "fixed", "fixed_k": "0.5"}, "greater than or equal to 1"),
        ({"period": "months", "months": "0"}, "greater than or equal to 1"),
        ({"target_U_pct": "5", "emptied": ["target_U_pct"]}, "not both"),
    ],
)
def test_settings_that_make_no_sense_are_refused(as_analyst, measurand, fields, error):
    events = AuditEvent.objects.count()
    assert error in text(act(as_analyst, "selection_settings", **fields))
    assert AuditEvent.objects.count() == events


@pytest.mark.django_db(transaction=True)
def test_the_page_streams_its_progress(as_analyst):
    spiked("A")
    where = address("selection_submit")
    answer = as_analyst.post(where, {"seen": seen_on(as_analyst.get(where))}, headers={"Accept": STREAM})
    *told, last = map(json.loads, answer.streaming_content)
    assert "Freezing versions: 0 of 1" in [line.get("doing") for line in told]
    assert "awaiting approval: 1." in text(as_analyst.get(last["go"], follow=True))


def test_progress_rises_and_each_further_budget_costs_few_queries():
    counts, told = {}, []
    for code, size in (("S", 1), ("L", 3)):
        method = build.method(code)
        ids = [build.budget(spiked(f"A{n}", of=method)).pk for n in range(size)]
        seen = marks(candidates.to_submit(method, ids))
        with CaptureQueriesContext(connection) as submitting:
            told.clear()
            selection.submit_all(build.ACTOR, method, seen, progress=lambda share, doing: told.append(share))
        seen = marks(candidates.to_approve(method, ids, None))
        with CaptureQueriesContext(connection) as approving:
            assert len(selection.approve_all(build.APPROVER, method, seen, open_reason="None known.").done) == size
        counts[size] = len(submitting), len(approving)
    assert [(many - one) / 2 for one, many in zip(counts[1], counts[3], strict=True)] == [12, 14]
    assert told == sorted(told)
    assert told[0] == 0 < 0.9 <= told[-1]


def test_links_lead_from_an_early_approval_to_submitting_and_on_to_approving(as_qa_manager):
    method = spiked("A").method
    assert f'href="{address("selection_submit")}"' in as_qa_manager.get(address("selection_approve")).content.decode()
    onward = address("selection_approve", "all=on&amp;state=awaiting")
    assert onward not in as_qa_manager.get(method.get_absolute_url()).content.decode()
    assert onward in act(as_qa_manager, "selection_submit").content.decode()


def test_submitting_offers_an_loq_to_those_without_one_and_comes_back(as_analyst):
    spiked("Has", loq=0.02), spiked("Lacks", loq=None)
    page = as_analyst.get(address("selection_submit"))
    assert "Without an LOQ: 1." in text(page)
    assert address("selection_settings", "all=on&amp;no_loq=on") in page.text
    back = act(as_analyst, "selection_settings", "all=on&no_loq=on", loq="0.01", unit="mg/kg")
    assert back.redirect_chain[-1][0] == address("selection_submit")
    assert "Without an LOQ" not in text(back)
    act(as_analyst, "selection_submit")
    assert [each.content["measurand"]["loq"] for each in BudgetVersion.objects.order_by("budget")] == [0.02, 0.01]
