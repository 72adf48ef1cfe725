"""Editing and retiring what approved budgets and reports already rest on."""

import pytest
from django.urls import reverse

from tests import build
from tests.budgeting import given
from tests.control_charts import charting
from tests.crawling import unchanged_form
from tests.pages import text
from tests.results import samples
from uncertainty.actions import budgets, examples, issuing, methods, qc, records, reports, versions
from uncertainty.actions.change import Actor, reload
from uncertainty.models import Flag, Matrix, QCSeries, Report
from uncertainty.phrases import Phrase, Refusal

pytestmark = pytest.mark.django_db


def edited(record, **values):
    record = reload(record)
    for name, value in values.items():
        setattr(record, name, value)
    return record


def save(measurand, **values):
    return methods.save_measurand(build.ACTOR, edited(measurand, **values), measurand.matrix.name)


def alterations():
    return [str(Phrase.from_json(each)) for flag in Flag.objects.filter(code="altered") for each in flag.detail["says"]]


def regroup(group):
    methods.save_matrix(build.ACTOR, Matrix.objects.filter(name="Tomato").first() or Matrix(name="Tomato"), group)


@pytest.mark.parametrize(
    "meanwhile",
    [lambda: regroup("Acidic fruit"), lambda: samples.approved(u_pct=25)],
    ids=["its matrix leaves the group", "its matrix gets a measurand of its own"],
)
def test_mending_an_address_in_an_amendment_keeps_each_result_with_its_measurand(as_analyst, meanwhile):
    regroup("High water content")
    report = samples.issued(samples.result(samples.approved(matrix="High water content"), 0.4))
    meanwhile()
    amendment = issuing.amend(build.ACTOR, report, "The address was wrong.")
    address = reverse("report_edit", args=[amendment.pk])
    answer = as_analyst.post(address, unchanged_form(as_analyst.get(address)) | {"customer_address": "Market Street"})
    assert answer.status_code == 302
    assert samples.stored(amendment).statement == "0.40 ± 0.12 mg/kg"


def test_an_amendment_for_another_matrix_needs_a_measurand_that_covers_it():
    measurand = samples.approved()
    amendment = issuing.amend(build.ACTOR, samples.issued(samples.result(measurand, 0.4)), "It was rice.")
    with pytest.raises(Refusal, match="does not cover Rice"):
        reports.save_draft(build.ACTOR, reports.Sample(amendment, "Rice", [samples.result(measurand, 0.4)]))


@pytest.mark.parametrize("which", [0, 1], ids=["measurand", "method"])
def test_a_draft_is_not_issued_on_what_was_retired_but_an_amendment_is(which):
    measurand = samples.approved()
    report, draft = samples.issued(samples.result(measurand, 0.4)), samples.draft(samples.result(measurand, 0.5))
    records.retire(build.ACTOR, reload(measurand.lineage()[which]), "It failed its validation.")
    with pytest.raises(Refusal, match="is retired"):
        issuing.issue(build.ACTOR, draft)
    assert issuing.issue(build.ACTOR, issuing.amend(build.ACTOR, report, "A misspelt name.")).number == "R-00002"


def test_an_issued_report_warns_when_a_corrected_reference_value_fails_its_control(as_analyst):
    measurand = samples.approved()
    series = build.series(measurand, QCSeries.Kind.REFERENCE)
    lot = charting.lot(series, "A", 1.0)
    charting.limit(series)
    [control] = build.enter(series, [1.01])
    report = samples.issued(samples.result(measurand, 0.4, run=control.run))
    assert "in doubt" not in text(as_analyst.get(report.get_absolute_url()))
    qc.save_lot(build.ACTOR, edited(lot, reference_value=1.2), "The certificate was misread.")  # 84 % against 100 ± 6
    assert "in doubt" in text(as_analyst.get(report.get_absolute_url()))


def test_bringing_the_examples_back_leaves_discarded_drafts_discarded():
    measurand = samples.approved(of=build.method("EX", is_example=True))
    report = samples.issued(samples.result(measurand, 0.4))
    reports.discard(build.ACTOR, issuing.amend(build.ACTOR, report, "A first try."), "Started again.")
    amendment = issuing.amend(build.ACTOR, report, "A second try.")
    examples.put_away_examples(build.ACTOR)
    with pytest.raises(Refusal, match="is retired"):
        issuing.amend(build.ACTOR, report, "A third try.")
    examples.bring_back_examples(build.ACTOR)
    assert set(Report.objects.filter(retired=False)) == {report, amendment}


def test_putting_the_examples_away_names_those_that_hold_the_laboratorys_own_data(as_qa_manager, analyst):
    used, _unused = (build.measurand(of=build.method(code, is_example=True)) for code in ("EX-USED", "EX-OTHER"))
    qc.save_series(Actor.of(analyst), QCSeries(measurand=used, name="Our own spikes"))
    page = text(as_qa_manager.get(reverse("examples_put_away")))
    assert "EX-USED" in page and "EX-OTHER" not in page


def test_limits_keep_the_unit_and_the_kind_of_control_that_they_were_set_for(measurand):
    series = build.series(measurand)
    charting.limit(series)
    with pytest.raises(Refusal, match="data are stored in mg/kg"):
        save(measurand, unit="µg/kg")
    with pytest.raises(Refusal, match="needs a new series"):
        qc.save_series(build.ACTOR, edited(series, kind=QCSeries.Kind.DUPLICATES))


def test_a_budgets_own_range_keeps_its_unit(measurand):
    budgets.save_budget(build.ACTOR, edited(build.budget(measurand), range_low=0.01, range_high=1.0))
    with pytest.raises(Refusal, match="data are stored in mg/kg"):
        save(measurand, unit="µg/kg")


def test_a_name_that_is_taken_says_how_to_go_on(measurand):
    with pytest.raises(Refusal, match="in mg/kg; add the unit to this one's name"):
        build.measurand(unit="µg/kg")
    records.retire(build.ACTOR, measurand, "No longer offered.")
    with pytest.raises(Refusal, match="is retired; restore it, or"):
        build.measurand()


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda each: save(each, range_high=1.0), "edited: range"),
        (lambda each: records.save(build.ACTOR, edited(build.budget(each), coverage="student")), "coverage factor"),
        (
            lambda each: budgets.save_component(build.ACTOR, edited(build.budget(each).components.get(), stated_u=17)),
            "“Stated precision” was changed",
        ),
    ],
    ids=["range", "coverage", "stated value"],
)
def test_an_edit_that_hardly_moves_u_still_reaches_the_dashboard(edit, said):
    measurand = samples.approved()
    assert alterations() == []
    edit(measurand)
    assert said in " ".join(alterations())
    build.approve(measurand)
    assert alterations() == []


def test_so_does_a_corrected_published_reproducibility():
    scope = {"scope_analytes": "Chlorpyrifos", "scope_matrices": "Tomato"}
    method = build.method(nature="empirical", published_sr_pct=5, published_reproducibility_pct=10, **scope)
    measurand = build.measurand(of=method)
    given.study(measurand, "replicates", {"purpose": "repeatability"}, values=[0.98, 1.0, 1.02] * 4)
    budgets.set_route(build.ACTOR, build.budget(measurand), "standard")
    build.approve(measurand)
    save(measurand, replicates=2)
    assert alterations() == []
    save(measurand, replicates=1)
    methods.save_method(build.ACTOR, edited(method, published_reproducibility_pct=11.5))
    assert alterations() == ["The value of “Published reproducibility” was changed."]


def test_the_approver_is_told_of_a_new_loq(as_qa_manager):
    measurand = save(samples.approved(), loq=0.05, refers_to="lot")
    page = text(as_qa_manager.get(versions.submit(build.ACTOR, build.budget(measurand)).get_absolute_url()))
    assert "The LOQ went from 0.01 to 0.05 mg/kg." in page and "Results now refer to a lot or site." in page


def test_a_version_that_a_revision_ended_says_so(as_analyst):
    measurand = samples.approved()
    address = build.budget(measurand).approved.get_absolute_url()
    assert "no longer stated with this version" not in text(as_analyst.get(address))
    methods.save_method(build.ACTOR, edited(measurand.method, revision="2"))
    assert "no longer stated with this version" in text(as_analyst.get(address))


def test_submitting_warns_of_a_missing_loq_and_the_list_then_says_that_a_version_waits(as_analyst, measurand):
    build.stated(budget := build.budget(measurand), 15, "precision")
    assert "has no LOQ" in text(as_analyst.get(reverse("budget_submit", args=[budget.pk])))
    save(measurand, loq=0.01)
    assert "has no LOQ" not in text(as_analyst.get(reverse("budget_submit", args=[budget.pk])))
    versions.submit(build.ACTOR, budget)
    page = text(as_analyst.get(reverse("uncertainties")))
    assert "Awaiting approval" in page and "Not approved" not in page


def test_a_long_list_of_held_results_counts_the_rest():
    draft = samples.draft(*(samples.result(build.measurand(f"A{number}"), 0.4) for number in range(12)))
    assert str(issuing.obstacles_to_issue(issuing.preview(draft))[0]).endswith("A8, A9, and 2 more.")


@pytest.mark.parametrize(
    "rename",
    [
        lambda actor, each: methods.save_measurand(actor, edited(each, analyte="Captan"), "Tomato"),
        lambda actor, each: methods.save_measurand(actor, edited(each), "Rice"),
        lambda actor, each: methods.save_matrix(actor, edited(each.matrix, name="Rice")),
    ],
    ids=["analyte", "another matrix", "the matrix itself"],
)
def test_only_a_qa_manager_renames_what_an_approved_budget_holds_for(analyst, qa_manager, rename):
    measurand = samples.approved()
    with pytest.raises(Refusal, match="only a QA manager may change it"):
        rename(Actor.of(analyst), measurand)
    rename(Actor.of(qa_manager), measurand)
    assert str(reload(measurand)) != "Chlorpyrifos in Tomato"


def test_an_analyst_may_rename_before_approval_and_respell_after_it(analyst, measurand):
    methods.save_measurand(Actor.of(analyst), edited(measurand, analyte="captan"), "Rice")
    build.stated(build.budget(measurand), 15, "precision")
    build.approve(measurand)
    assert methods.save_measurand(Actor.of(analyst), edited(measurand, analyte="Captan"), "rice").analyte == "Captan"
    assert alterations() == []
