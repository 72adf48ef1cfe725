"""Importing what is partly stored already, and withdrawing."""

from collections import Counter
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import build
from tests.imports.files import imported, planned, simulated, spike, table, values
from uncertainty.actions import imports, qc, records
from uncertainty.control.entries import RunName
from uncertainty.keeping.verification import verify
from uncertainty.models import AuditEvent, Budget, Import, Measurand, QCResult, QCSeries, Run

pytestmark = pytest.mark.django_db


def withdraw(record):
    return imports.withdraw(build.ACTOR, record, "Wrong file")


def test_a_longer_export_adds_only_its_new_rows():
    imported(simulated(4, 6))
    assert imported(simulated(4, 6)) is None
    record = imported(simulated(4, 8))
    assert sorted(record.results.values_list("source_row", flat=True)) == list(range(26, 34))
    assert (len(values()), Run.objects.count(), QCSeries.objects.count()) == (32, 8, 4)


def test_true_replicates_with_equal_values_are_kept():
    imported(table(spike(1, 0.04), spike(1, 0.04)))
    assert imported(table(spike(1, 0.04), spike(1, 0.04))) is None
    imported(table(spike(1, 0.04), spike(1, 0.04), spike(1, 0.04)))
    assert values() == [0.04] * 3


_RESULTS = st.lists(
    st.tuples(st.integers(1, 2), st.sampled_from(["0.04", "0.05", "<0.04", "n.d."])), min_size=1, max_size=8
)


def test_any_two_files_are_compared_as_multisets_within_each_run():
    @given(_RESULTS, _RESULTS)
    @settings(max_examples=25)
    def check(first, second):
        with imports.exclusive():
            imported(table(*(spike(*each) for each in first)))
            counts = planned(table(*(spike(*each) for each in second))).counts
            connection.set_rollback(True)
        old, new = Counter(first), Counter(second)
        gone, come = (Counter(day for day, _text in each.elements()) for each in (old - new, new - old))
        assert [counts[name] for name in ("known", "conflicts", "new")] == [
            each.total() for each in (old & new, gone & come, come - gone)
        ]

    check()


@pytest.mark.parametrize(
    ("answer", "expected"), [("keep", [0.04, 0.05]), ("replace", [0.045, 0.05]), ("add", [0.04, 0.045, 0.05])]
)
def test_a_changed_value_is_a_conflict_and_withdrawing_undoes_the_answer(answer, expected):
    first = imported(table(spike(1, 0.04)))
    changed = table(spike(1, 0.045), spike(2, 0.05))
    with pytest.raises(imports.Unsettled):
        imported(changed)
    second = imported(changed, conflicts=answer)
    assert values() == expected
    withdraw(second)
    assert list(QCResult.objects.filter(retired=False).values_list("value", "source", "source_row")) == [
        (0.04, first.pk, 2)
    ]


def test_a_replaced_value_does_not_return_if_its_own_import_is_gone():
    first = imported(table(spike(1, 0.04)))
    second = imported(table(spike(1, 0.045)), conflicts="replace")
    withdraw(first)
    assert values() == [0.045]
    withdraw(second)
    assert values() == []
    assert Measurand.objects.get().retired


def test_replacements_are_undone_in_any_order():
    imported(table(spike(1, 0.04)))
    second, third = (imported(table(spike(1, value)), conflicts="replace") for value in (0.045, 0.046))
    withdraw(second)
    assert values() == [0.046]
    withdraw(third)
    assert values() == [0.04]


def test_a_changed_level_is_a_conflict_and_a_second_level_is_not():
    imported(table(spike(1, 0.04)))
    (conflict,) = planned(table(spike(1, 0.04, level=0.1))).found.conflicts
    assert (conflict.stored, conflict.in_file) == ("0.04 · level 0.05", "0.04 · level 0.1")
    assert planned(table(spike(1, 0.09, level=0.1))).counts["new"] == 1


@pytest.mark.parametrize(
    ("content", "new"),
    [
        (table(spike(1, 40, level=50, unit="ug/kg")), 0),
        (table(spike(1, 0.04, "CAPTAN ", "tomato", batch="b1")), 0),
        (table(spike(1, 0.04, batch="")), 0),
        (b"Date,Batch,Analyst,Analyte,Spike level,Result\n2026-03-01,B1,AB,Captan,0.05,0.04", 0),
        (table(spike(1, 0.04, batch="B2")), 1),
    ],
)
def test_another_form_of_the_same_result_is_not_new(content, new):
    imported(table(spike(1, 0.04)))
    assert (planned(content).counts["new"], planned(content).counts["conflicts"]) == (new, 0)


def test_typed_results_are_recognised_and_their_series_goes_on(measurand):
    series = build.chlorpyrifos(measurand)
    imported(table("2025-01-06,B1,Chlorpyrifos,Tomato,0.5,0.45,mg/kg", spike(1, 0.5, "Chlorpyrifos", level=0.5)))
    assert (QCSeries.objects.get(), series.results.count()) == (series, 15)


def test_what_was_amended_here_is_neither_added_again_nor_a_conflict():
    imported(content := table(spike(1, 0.4), spike(2, "n.d."), spike(3, 0.05), spike(4, 0.06)))
    wrong, censored, moved, spilt = QCResult.objects.order_by("source_row")
    fields = {"spike_level": 0.05, "matrix": "Tomato"}
    qc.correct_result(build.ACTOR, wrong, qc.Entry(RunName(date(2026, 3, 1), "B1"), "0.04", 0.04, **fields), "Typo")
    qc.count_at_limit(build.ACTOR, censored, 0.01, "No cause found")
    qc.correct_result(build.ACTOR, moved, qc.Entry(RunName(date(2026, 4, 3), "B3"), "0.05", 0.05, **fields), "Month")
    qc.exclude_result(build.ACTOR, spilt, "Spilt")
    assert imported(content) is None
    assert imported(content.replace(b"0.4,", b"0.04,")) is None


def test_a_new_measurand_or_series_does_not_take_old_results_again():
    content = table(spike(1, 0.04), spike(2, 0.05, matrix="Pear"))
    imported(content, groups={"": "Fruit"})
    build.measurand("Captan", "Pear")
    assert imported(content) is None
    old = records.retire(build.ACTOR, QCSeries.objects.get(), "New spiking solution")
    assert "is retired" in str(next(planned(content).found.export.problems()).cause)
    build.series(old.measurand, "spike", "Second solution", spike_u_pct=1.0)
    assert imported(content) is None


def test_withdrawing_gives_back_the_budgets_as_they_were():
    imported(simulated(2, 12))
    before = list(Budget.objects.order_by("pk").values_list("live", flat=True))
    record = withdraw(imported(simulated(3, 15)))
    assert list(Budget.objects.filter(measurand__retired=False).order_by("pk").values_list("live", flat=True)) == before
    assert (Run.objects.filter(retired=False).count(), QCResult.objects.count()) == (12, 45)
    event = AuditEvent.objects.get(action="withdrawn")
    assert (record.status, event.reason, event.before) == (Import.Status.WITHDRAWN, "Wrong file", {"results": 21})
    assert verify().is_sound


def test_a_withdrawn_file_can_be_imported_again():
    record = imported(simulated(2, 12))
    before = list(Budget.objects.order_by("pk").values_list("U_pct", flat=True))
    withdraw(record)
    imported(simulated(2, 12))
    assert list(Budget.objects.order_by("pk").values_list("U_pct", flat=True)) == before
    assert not any(model.objects.filter(retired=True).exists() for model in (Measurand, QCSeries, Run))
    assert verify().is_sound


def test_withdrawing_leaves_an_approved_version_and_its_measurand():
    record = imported(simulated(1, 12))
    Measurand.objects.update(range_low=0.01, range_high=1)
    records.save(build.ACTOR, build.method())
    build.stated(Budget.objects.get(), 1)
    version = build.approve(Measurand.objects.get())
    withdraw(record)
    assert (Measurand.objects.get().retired, Budget.objects.get().approved) == (False, version)
    assert Budget.objects.get().is_blocked


def test_a_failure_half_way_leaves_nothing(monkeypatch):
    build.method()
    monkeypatch.setattr("uncertainty.actions.recalculation.calculate", lambda *given: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        imported(simulated(2, 3))
    assert not any(model.objects.exists() for model in (Import, Measurand, Run, QCResult))


def test_more_analytes_and_runs_take_no_more_queries():
    imported(simulated(1, 2))
    counts = []
    for analytes, runs in ((2, 3), (12, 40)):
        method = build.method(f"M-{runs}")
        with CaptureQueriesContext(connection) as queries:
            imported(simulated(analytes, runs), into=method)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_only_a_measurand_that_a_withdrawal_emptied_comes_back_in_another_unit():
    withdraw(imported(table(spike(1, 0.04, unit="mg/L"))))
    imported(table(spike(1, 0.04)))
    assert Measurand.objects.get().unit == "mg/kg"
    records.retire(build.ACTOR, Measurand.objects.get(), "No longer offered")
    assert planned(table(spike(2, 40, unit="ug/kg"))).counts["left_out"] == 1


def test_a_measurand_whose_loq_was_set_keeps_its_unit():
    record = imported(table(spike(1, 0.04)))
    Measurand.objects.update(loq=0.01)
    withdraw(record)
    imported(table(spike(1, 40, level=50, unit="ug/kg")))
    assert (Measurand.objects.get().unit, values()) == ("mg/kg", [0.04])
