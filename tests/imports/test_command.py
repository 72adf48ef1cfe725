import io

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError, call_command

from tests import build
from tests.imports.files import HEADER, simulated, spike, table, values
from tests.keeping.installation import Installation
from tests.tables.files import xlsx
from uncertainty.keeping.verification import verify
from uncertainty.models import AuditEvent, Budget, Import, Matrix, Measurand, Method, QCResult, QCSeries, Run

pytestmark = pytest.mark.django_db


@pytest.fixture
def run(tmp_path):
    def import_qc(content, *options):
        path = tmp_path / "export.csv"
        path.write_bytes(content if isinstance(content, bytes) else (build.SAMPLES / content).read_bytes())
        import_qc.errors = io.StringIO()
        call_command(
            "import_qc", path, "--method", "PT-1", *options, stdout=(out := io.StringIO()), stderr=import_qc.errors
        )
        return out.getvalue()

    return import_qc


def test_the_codex_recoveries_give_the_published_budget(run):
    run("chlorpyrifos-recoveries.csv", "--spike-uncertainty", "1")
    live = Budget.objects.get().live
    assert [round(each["u_pct"], 1) for each in live["components"]] == [17.5, 20.3]
    assert round(live["result"]["U_pct"], 1) == 53.7


def test_every_budget_agrees_with_pandas(run):
    content = simulated(40, 60)
    run(content, "--spike-uncertainty", "1,5")
    frame = pd.read_csv(io.BytesIO(content))
    recoveries = (100 * frame["Result"] / frame["Spike level"]).groupby(frame["Analyte"])
    rms_squared = recoveries.apply(lambda each: ((100 - each) ** 2).mean())
    expected = 2 * np.sqrt((100 * recoveries.std() / recoveries.mean()) ** 2 + rms_squared + 1.5**2)
    assert dict(Budget.objects.values_list("measurand__analyte", "U_pct")) == pytest.approx(
        expected.to_dict(), rel=1e-12
    )
    assert verify().is_sound


def test_an_awkward_export_is_read_as_its_author_meant(run):
    said = run("lims-awkward.csv")
    assert (Measurand.objects.count(), QCSeries.objects.count(), Matrix.objects.count(), Run.objects.count()) == (
        3,
        3,
        1,
        4,
    )
    assert sorted(QCResult.objects.filter(censored=True).values_list("text", "value")) == [
        ("<0,010", 0.01),
        ("n.d.", None),
    ]
    assert QCResult.objects.filter(censored=False).count() == 9
    own = QCResult.objects.filter(series__measurand__analyte="λ-cihalotrina", censored=False).order_by("source_row")
    assert [(each.text, each.value, each.spike_level, each.source_row) for each in own] == [
        ("47,5", 47.5, 50, 7),
        ("4,9E-2 mg/kg", 49, 50, 10),
        ("51,0", 51, 50, 17),
    ]
    assert "Empty results were skipped (1), in these rows: 15." in said
    assert "Use --spike-uncertainty" in said


def test_a_column_for_each_element_makes_a_measurand_for_each(run):
    run("instrument-wide.csv")
    found = [(each.analyte, each.unit, each.series.get().results.count()) for each in Measurand.objects.order_by("key")]
    assert found == [("As", "µg/L", 30), ("Cd", "µg/L", 30), ("Pb", "µg/L", 30)]
    assert Run.objects.order_by("date").first().date.isoformat() == "2026-04-01"
    assert values("Cd")[:2] == [1.91, 1.994]


def test_it_is_one_event_of_the_command_line_and_keeps_the_file(run):
    run(content := simulated(3, 4))
    event, record = AuditEvent.objects.get(action="imported"), Import.objects.get()
    assert (event.user, event.user_name, event.after["results"]) == (None, "Command line", 12)
    assert (record.file.content, event.after["SHA-256"]) == (content, record.file_id)
    assert AuditEvent.objects.filter(action="recalculated").count() == 3


def test_a_dry_run_and_a_repeat_write_nothing(run):
    assert "New results: 12" in run(simulated(3, 4), "--dry-run")
    assert not Method.objects.exists() and not AuditEvent.objects.exists()
    run(simulated(3, 4))
    events = AuditEvent.objects.count()
    assert "Stored already: 12" in run(simulated(3, 4))
    assert (AuditEvent.objects.count(), Import.objects.count(), len(values())) == (events, 1, 12)


def test_the_spikes_uncertainty_can_follow_later_and_is_remembered(run):
    run(simulated(2, 12))
    assert all(each.is_blocked for each in Budget.objects.all())
    run(simulated(2, 12), "--spike-uncertainty", "2")
    run(simulated(3, 12))
    assert list(QCSeries.objects.values_list("spike_u_pct", flat=True)) == [2, 2, 2]
    assert not any(each.is_blocked for each in Budget.objects.all())
    assert "keep their own (2 %)" in run(simulated(3, 12), "--spike-uncertainty", "3")


TWO_SHEETS = xlsx(
    March=[["Date", "Pb (mg/L)"], ["2026-03-04", 0.5]], April=[["Date", "Pb (mg/L)"], ["2026-04-01", 0.6]]
)


@pytest.mark.parametrize(
    ("content", "named", "options", "expected"),
    [
        (b"Date;Analyte;Result;Unit\n03/04/2026;Pb;0,5;mg/L", "--date-order", ["--date-order", "day-first"], [0.5]),
        (b"Date;Analyte;Result;Unit\n2026-03-04;Pb;1,234;mg/L", "--decimal-mark", ["--decimal-mark", ","], [1.234]),
        (b"Date,Analyte,Result\n2026-03-04,Pb,0.5", "--unit", ["--unit", "mg/L"], [0.5]),
        (b"Date,Result (mg/L)\n2026-03-04,0.5", "--analyte", ["--analyte", "Pb"], [0.5]),
        (b"Date,Analyte,Amt,Unit\n2026-03-04,Pb,0.5,mg/L", "--column", ["--column", "amt=result"], [0.5]),
        (b"Date,Analyte,Recovery (%),Unit\n2026-03-04,Pb,95,mg/L", "--spike-level", ["--spike-level", "2"], [1.9]),
        (b"Date,Analyte,Spike (mg/L),Recovery\n2026-03-04,Pb,2,0.95", "--results", ["--results", "fractions"], [1.9]),
        (
            table(f"{spike(1, 0.04)},QC", f"{spike(1, 0.3, level='')},Food", header=f"{HEADER},Type"),
            "--named-control",
            ["--named-control", "FOOD=skip"],
            [0.04],
        ),
        (TWO_SHEETS, "--sheet NAME", ["--sheet", "April"], [0.6]),
        (TWO_SHEETS, "--all-sheets", ["--all-sheets"], [0.5, 0.6]),
        (
            b"2026-03-04,Pb,0.5,mg/L",
            "no header.*--column",
            [f"--column={number}={role}" for number, role in ((2, "analyte"), (3, "result"), (4, "unit"))],
            [0.5],
        ),
        (table(spike(1, 0.04), spike(2, "O.05")), "--leave-out-problems", ["--leave-out-problems"], [0.04]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_option_that_settles_it(run, content, named, options, expected):
    with pytest.raises(CommandError, match=named):
        run(content)
    assert not Method.objects.exists()
    run(content, *options)
    assert values() == expected


def test_problems_and_conflicts_are_listed_with_their_places(run):
    run(table(spike(1, 0.04)))
    with pytest.raises(CommandError):
        run(table(spike(1, 0.041), spike(2, "O.05")))
    assert "Problem in row 3, column “Result”, value “O.05”" in run.errors.getvalue()
    assert (
        "Conflict in row 2, Captan in Tomato · 2026-03-01 · B1: 0.04 is stored, and the file has 0.041"
        in run.errors.getvalue()
    )


@pytest.mark.parametrize(
    "options", [["--spike-uncertainty", "nan"], ["--spike-uncertainty", "-1"], ["--column", "x=date"]]
)
def test_a_wrong_option_is_refused(run, options):
    with pytest.raises(CommandError):
        run(table(spike(1, 0.04)), *options)
    assert not values()


def test_it_needs_neither_an_account_nor_a_database_to_start_from(tmp_path):
    site = Installation(tmp_path)
    assert "New results: 14" in site.succeeds(
        "import_qc", build.SAMPLES / "chlorpyrifos-recoveries.csv", "--method", "M"
    )


def test_one_of_two_columns_with_one_header_is_named_by_its_number(run):
    content = b"Date,Analyte,Unit,Result,Result\n2026-03-04,Pb,mg/L,0.5,7"
    with pytest.raises(CommandError, match=r"unclear which .* Use --column"):
        run(content)
    with pytest.raises(CommandError, match="give its number, 4 or 5"):
        run(content, "--column", "Result=result")
    run(content, "--column", "4=result")
    assert values() == [0.5]
