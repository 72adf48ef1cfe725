"""Which rows of an export are controls, and of which series."""

import pytest

from tests.imports.files import HEADER, imported, planned, spike, table, values
from tests.imports.test_pages import Preview
from tests.imports.test_reading import notes
from uncertainty.models import QCSeries

pytestmark = pytest.mark.django_db


def typed(*rows):
    return table(*(f"{row},{name}" for row, name in rows), header=f"{HEADER},Sample type")


@pytest.mark.parametrize(
    ("name", "level"),
    [
        *((name, "") for name in ("Routine", "Field sample", "Muestra real", "Client", "Sample duplicate", "Unspiked")),
        *((name, 0.1) for name in ("Cal Std", "Patrón de calibración", "Standard Bracket", "CCV", "Calibration check")),
    ],
)
def test_routine_samples_and_calibrators_are_no_controls(name, level):
    content = typed((spike(1, 0.04), "QC"), (spike(1, 0.1, level=level), name))
    assert f"“{name}” were skipped as no control (1)" in notes(content)
    imported(content)
    assert values() == [0.04]


@pytest.mark.parametrize(
    ("name", "level", "reference", "kind"),
    [
        ("MRC vino blanco", "", 0.05, "reference"),
        ("Standard reference material", "", 0.05, "reference"),
        ("Muestra control", "", "", "in_house"),
        ("Blanco de reactivos", "", "", "blank"),
        ("Muestra fortificada", 0.05, "", "spike"),
        ("Tomato + std", 0.05, "", "spike"),
        ("BLK SPK", 0.05, "", "spike"),
        ("MS dup", 0.05, "", "spike"),
        ("Blank + IS", "", "", "blank"),
        ("CRM NO3+NO2", "", 0.05, "reference"),
        ("PT sample 19", "", 0.05, "reference"),
        ("In-house standard", "", "", "in_house"),
        ("Muestra patrón", "", "", "in_house"),
    ],
)
def test_a_name_is_read_whole(name, level, reference, kind):
    imported(table(f"{spike(1, 0.04, level=level)},{reference},{name}", header=f"{HEADER},Certified value,Material"))
    assert QCSeries.objects.get().kind == kind


@pytest.mark.parametrize(
    ("name", "level"), [("Food", ""), ("Blank", 0.05), ("Sample", 0.05), ("Matrix standard", 0.05)]
)
def test_the_page_asks_about_a_doubtful_name_once(as_analyst, name, level):
    def export(day):
        return typed((spike(day, 0.04), "QC"), (spike(day, 0.001, level=level), name))

    preview = Preview(as_analyst, export(1))
    assert f"and of what kind: {name}." in preview.text
    preview.send(labelled={name: "skip"})
    preview.confirm()
    Preview(as_analyst, export(2)).confirm()
    assert values() == [0.04, 0.04]


@pytest.mark.parametrize("label", ["BLK SPK", "Blanco 0.05", "Tomato std 50", "CAL-26-001", "Agua de lavado"])
def test_a_label_with_other_words_is_no_calibrator_or_blank(label):
    content = table(f"2026-03-01,Pb,{label},0.04", "2026-03-02,Pb,MS,0.05", header="Date,Analyte,Sample,Result (mg/kg)")
    imported(content, level=0.05)
    assert values() == [0.04, 0.05]


def test_a_control_that_is_taken_for_a_spike_can_be_changed_in_place_of_giving_a_level(as_analyst):
    preview = Preview(as_analyst, b"Date,Analyte,Control,Result (mg/kg)\n2026-03-02,Pb,Recovery check,1.5")
    assert "no column of spike levels" in preview.text
    assert "1 new result" in preview.send(labelled={"Recovery check": "in_house"})


def test_a_blank_with_a_level_among_labelled_spikes_is_asked_about():
    content = table(f"{spike(1, 0.04)},Spike", f"{spike(1, 0.0002)},Blank", header=f"{HEADER},Sample")
    assert "“Blank” has a spike level, but may be a blank" in str(planned(content).question)
    imported(content, columns={"sample": "control"}, controls={"blank": "blank"})
    assert dict(QCSeries.objects.values_list("kind", "results__value")) == {"spike": 0.04, "blank": 0.0002}


def test_a_days_blanks_alone_are_no_spikes():
    assert imported(b"Date,Analyte,Sample,Result (mg/kg)\n2026-03-02,Pb,Blank,0.0002", level=0.05) is None


def test_names_that_part_an_analytes_spikes_are_pointed_out():
    content = typed((spike(1, 0.04), "Tomato"), (spike(2, 0.05), "Pear"))
    assert "a budget starts with only one of them: Tomato, Pear." in notes(content)


def test_an_export_that_gains_a_column_of_names_goes_on_with_its_spikes():
    imported(table(spike(1, 0.04)))
    imported(typed((spike(1, 0.04), "LCS"), (spike(2, 0.05), "LCS")))
    assert (values(), QCSeries.objects.count()) == ([0.04, 0.05], 1)
    imported(typed((spike(1, 0.04), "LCS"), (spike(2, 0.05), "LCS"), (spike(3, 0.06), "MS")))
    assert values() == [0.04, 0.05, 0.06]


def test_a_batch_that_a_spreadsheet_has_shortened_is_the_same():
    imported(table(spike(1, 0.04, batch="007"), spike(2, 0.04, batch="000")))
    assert planned(table(spike(1, 0.04, batch="7"), spike(2, 0.04, batch="0"))).counts["known"] == 2
