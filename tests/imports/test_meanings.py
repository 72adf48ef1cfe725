"""What changes the meaning of an export's results is used or asked about, and never passed over."""

import pytest

from tests import build
from tests.imports.files import HEADER, imported, planned, spike, table, values
from tests.imports.test_pages import Preview
from tests.imports.test_reading import notes, problems
from uncertainty.models import ControlLot, QCResult, QCSeries

pytestmark = pytest.mark.django_db

FOUND = [4.8, 5.1, 4.6, 4.9]


def beside(name, cell):
    rows = [f"2026-03-0{day},Pb,{cell},{found},mg/L" for day, found in enumerate(FOUND, 1)]
    return table(*rows, header=f"Date,Analyte,{name},Result,Unit")


def kinds():
    return list(QCSeries.objects.order_by("pk").values_list("kind", flat=True))


@pytest.mark.parametrize(("name", "cell"), [("True value", 5), ("Fort. lvl", 5), ("Target", 5), ("Act (ug/L)", 5000)])
def test_a_column_that_may_hold_the_levels_is_asked_about(name, cell):
    assert f"“{name}” may hold spike levels or reference values" in str(planned(beside(name, cell)).question)
    imported(beside(name, cell), columns={name.lower(): "level"})
    assert set(QCResult.objects.values_list("series__kind", "spike_level")) == {("spike", 5)}


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Dilution", 5),
        ("UCL", 6),
        ("Mean", 4.9),
        ("Vial", 5),
        ("Oven", 105),
        ("Final volume (mL)", 5),
        ("Multiplier", 5),
        ("Duplicate (%)", 5),
        ("Duplicate", 26001),
    ],
)
def test_other_numbers_beside_the_results_are_not(name, cell):
    imported(beside(name, cell))
    assert (kinds(), values()) == (["in_house"], FOUND)


def test_a_constant_among_analytes_is_no_analyte():
    rows = [f"2026-03-0{day},5,{found}" for day, found in enumerate(FOUND * 2, 1)]
    assert planned(table(*rows[:2], header="Date,Cd (mg/L),Pb (mg/L)")).question is None
    assert "“Std add (mg/L)” may hold" in str(planned(table(*rows, header="Date,Std add (mg/L),Pb (mg/L)")).question)


def test_an_unknown_column_that_tells_two_controls_apart_is_asked_about():
    def named(*found):
        rows = [f"2026-03-0{day},Pb,{'AB'[day % 2]},{each},mg/L" for day, each in enumerate(found, 1)]
        return table(*rows, header="Date,Analyte,Check std,Result,Unit")

    assert planned(named(*FOUND)).question is None
    assert "“Check std” may hold the names of analytes or controls" in str(planned(named(1, 5, 1.1, 5.2)).question)
    imported(named(1, 5, 1.1, 5.2), columns={"check std": "control"})
    assert kinds() == ["in_house"] * 2


def test_a_stated_level_settles_a_column_that_never_varies():
    assert planned(beside("Target", 5), level=5).question is None


@pytest.mark.parametrize(("header", "words"), [("Status", ("OK", "Low")), ("QC", ("Pass", "Fail"))])
def test_failed_runs_do_not_make_their_verdicts_controls(header, words):
    rows = [f"2026-03-0{day},Pb,{found},{words[found < 4]}" for day, found in enumerate((4.5, 3.1, 4.8, 2.9), 1)]
    imported(table(*rows, header=f"Date,Analyte,Result (mg/L),{header}"))
    assert values() == [4.5, 3.1, 4.8, 2.9]


def test_a_days_failed_spike_is_stored_and_a_days_wrong_unit_is_not():
    imported(table(spike(1, 0.04)))
    imported(table(spike(2, 0.002)))
    assert values() == [0.04, 0.002]
    assert planned(table(spike(3, 45))).question.place == ("results",)


def test_numbers_that_are_flagged_as_under_the_loq_are_asked_about():
    content = table(f"{spike(1, 0.0092, level=0.01)},<LOQ", f"{spike(2, 0.0104, level=0.01)},", header=f"{HEADER},Flag")
    assert "“Flag” may hold qualifiers" in str(planned(content).question)
    imported(content, columns={"flag": "unused"})
    assert values() == [0.0092, 0.0104]


def test_a_long_table_under_unknown_headers_is_not_taken_for_one_analyte():
    rows = [f"2026-03-0{day},{name},0.05,0.04" for day in (1, 2) for name in ("Captan", "Folpet")]
    assert "“Name” may hold the names" in str(planned(table(*rows, header="Date,Name,Spike,Amt (mg/kg)")).question)


def test_the_page_takes_not_used_for_an_answer_and_remembers_it(as_analyst):
    preview = Preview(as_analyst, beside("Nominal", 5))
    assert "may hold spike levels" in preview.send()
    assert "4 new results" in preview.send(labelled={"Nominal": "unused"})
    preview.confirm()
    assert "no new results" in Preview(as_analyst, beside("Nominal", 5)).text


def test_an_instruments_two_concentrations_are_not_chosen_between():
    content = table("2026-03-02,Pb,0.5,5,mg/L", header="Date,Analyte,Calc. Conc.,Final Conc.,Unit")
    assert str(planned(content).question).endswith("holds the results: Calc. Conc., Final Conc.")
    imported(content, columns={"final conc.": "result"})
    assert values() == [5]


def test_spikes_that_lost_their_level_are_not_stored_again(as_analyst):
    imported(table(spike(1, 0.04)))
    content = b"Date,Batch,Analyte,Result,Unit\n2026-03-01,B1,Captan,0.04,mg/kg\n2026-03-02,B2,Captan,0.05,mg/kg"
    preview = Preview(as_analyst, content)
    assert "“Captan in Tomato” has the series “Spikes”" in preview.text
    assert "2 new results" in preview.send(labelled={"Kind of control": "in_house"})
    imported(content, level=0.05)
    assert (kinds(), values()) == (["spike"], [0.04, 0.05])


def test_a_named_control_keeps_the_kind_of_its_series(measurand):
    series = build.series(measurand, "reference", "CRM 7")
    ControlLot.objects.create(series=series, code="A", reference_value=2, reference_U=0.1)
    imported(b"Date,Analyte,QC type,Result\n2026-03-02,Chlorpyrifos,crm 7,1.9")
    assert list(QCResult.objects.values_list("series", "lot__code")) == [(series.pk, "A")]


def test_calibrators_and_blanks_among_the_samples_are_skipped_and_said():
    rows = [(0.1001, 0.1, "Cal 3"), (0.0099, 0.01, "STD 10 ppb"), ("n.d.", "-", "Method blank"), (0.04, 0.05, "QC")]
    rows.append((0.045, 0.05, "Tomato"))
    content = table(
        *(f"{spike(1, found, level=level)},{name}" for found, level, name in rows), header=f"{HEADER},Sample"
    )
    assert "“Cal 3, STD 10 ppb, Method blank” were skipped as no control (3), in these rows: 2, 3, 4." in notes(content)
    assert "unlike names: QC, Tomato" in notes(content)
    imported(content)
    assert values() == [0.04, 0.045]


def test_a_standard_that_is_the_only_control_is_kept():
    imported(b"Date,Sample,Pb (mg/L)\n2026-03-01,Std 5,4.9\n2026-03-02,Std 5,5.1")
    assert values() == [4.9, 5.1]


def test_a_qualifier_censors_its_result():
    cells = [("<", 0.01), ("ND", 0.002), ("ND", ""), ("U", 0.01), ("", 0.04), ("=", 0.05), (">", 1)]
    content = table(
        *(f"{spike(day, found)},{sign}" for day, (sign, found) in enumerate(cells, 1)), header=f"{HEADER},Qualifier"
    )
    assert [(*each[:3], "above the range" in each[3]) for each in problems(content)] == [(8, "Result", ">1", True)]
    imported(content, leave_out=True)
    assert list(QCResult.objects.order_by("run__date").values_list("text", "value", "censored")) == [
        ("<0.01", 0.01, True),
        *((text, None, True) for text in ("ND", "ND", "U")),
        ("0.04", 0.04, False),
        ("0.05", 0.05, False),
    ]


@pytest.mark.parametrize("header", ["Lab Qualifier", "Flags", "Qual"])
def test_a_qualifier_under_other_headers(header):
    imported(table(f"{spike(1, 0.01)},U", header=f"{HEADER},{header}"))
    assert QCResult.objects.get().censored


@pytest.mark.parametrize("names", ["Result,Duplicate", "Rep 1,Rep 2"])
def test_a_second_result_in_the_row_is_a_replicate(names):
    imported(table("2026-03-02,Pb,mg/L,1.1,1.2", header=f"Date,Analyte,Unit,{names}"))
    assert values() == [1.1, 1.2]


def test_the_per_cent_of_recoveries_is_not_the_unit_of_their_level():
    imported(table(spike(1, 0.045)))
    imported(
        table("2026-03-01,Captan,0.05,90,%", "2026-03-02,Captan,0.05,80,%", header="Date,Analyte,Spike,Recovery,Unit")
    )
    assert values() == [0.045, 0.04]


def test_a_qualifier_ion_censors_nothing():
    imported(table(f"{spike(1, 0.04)},149.0", header=f"{HEADER},Qualifier"))
    assert values() == [0.04]


def test_what_the_sample_held_before_spiking_is_asked_about_and_subtracted():
    rows = [f"{spike(1, 0.07)},23", f"{spike(2, 0.045)},<10", f"{spike(3, 0.05)},"]
    content = table(*rows, header=f"{HEADER},Unspiked result (µg/kg)")
    assert "may hold what the sample held before spiking" in str(planned(content).question)
    imported(content, columns={"unspiked result (μg/kg)": "unspiked"})
    assert values() == [0.047, 0.045, 0.05]
    assert QCResult.objects.get(value=0.047).text == "0.07 − 0.023"
    assert "“Sample Result” may hold" in str(planned(table(rows[0], header=f"{HEADER},Sample Result")).question)
    assert planned(table(rows[1], header=f"{HEADER},Unspiked result")).question is None


def test_a_stated_recovery_that_the_result_does_not_give_is_a_problem():
    agreeing = [
        (0.0457, 91),
        (0.05, 94.2),
        (0.0571, 110),
        (0.0457, 0.914),
        (0.0457, "#DIV/0!"),
        ("n.d.", 0),
        (0.043, 0.9),
        (0, 7.5),
    ]
    rows = [f"{spike(day, found)},{stated}" for day, (found, stated) in enumerate([*agreeing, (0.0652, 90)], 1)]
    content = table(*rows, header=f"{HEADER},Recovery (%)")
    [(*place, cause)] = problems(content)
    assert (place, cause.startswith("the result and the spike level give 130 %")) == ([10, "Recovery (%)", "90"], True)
    assert problems(content, columns={"recovery (%)": "unused"}) == []
    imported(table(rows[-1], header=f"{HEADER},Recovery (%)"), columns={"recovery (%)": "recovery"})
    assert values() == [0.045]


@pytest.mark.parametrize(
    ("header", "cells", "answer", "stored"),
    [
        ("Spike level (mg/kg),Recovery", "0.05,0.9", "fractions", 0.045),
        ("Spike level (mg/kg),Result (mg/kg)", "0.05,90", "recoveries", 0.045),
        ("Spike level (mg/kg),Result (mg/kg)", "0.05,0.001", "amounts", 0.001),
        ("Certified value,Result (mg/kg)", "2000,1.9", "amounts", 1.9),
    ],
)
def test_a_file_of_unbelievable_recoveries_is_asked_about(header, cells, answer, stored):
    content = table(f"2026-03-02,Captan,{cells}", header=f"Date,Analyte,{header}")
    assert planned(content).question.place == ("results",)
    imported(content, results=answer)
    assert values() == [stored]


def test_unbelievable_recoveries_that_are_stored_are_not_asked_about_again():
    imported(table(spike(1, 0.001), spike(2, 0.002)), results="amounts")
    imported(table(spike(1, 0.001), spike(2, 0.002), spike(3, 0.04)))
    assert values() == [0.001, 0.002, 0.04]


def test_the_page_settles_the_next_files_fractions_as_the_last_and_says_so(as_analyst):
    header = "Date,Analyte,Spike level (mg/kg),Recovery"
    preview = Preview(as_analyst, table("2026-03-02,Captan,0.05,0.9", header=header))
    preview.send(results="fractions")
    assert "Recoveries as fractions" in preview.confirm()
    preview = Preview(as_analyst, table("2026-03-03,Captan,0.05,1.1", header=header))
    assert "Last time's answer settled a doubt" in preview.text
    preview.confirm()
    Preview(as_analyst, table("2026-03-04,Captan,0.05,80", header=header)).confirm()
    assert values() == [0.045, 0.055, 0.04]


def test_several_analytes_near_100_per_cent_may_be_recoveries():
    content = b"Date,Captan (%),Folpet (%)\n2026-03-02,92,104"
    assert planned(content).question.place == ("results",)
    imported(content, results="recoveries", level=0.05, unit="mg/kg")
    assert values() == [0.046, 0.052]


@pytest.mark.parametrize(
    ("content", "stored"),
    [
        (b"Date,Moisture (%),Fat (%)\n2026-03-02,72,14", [72, 14]),
        (b"Date,Spike level (g/kg),Fat (%)\n2026-03-02,200,19.5", [19.5]),
    ],
)
def test_amounts_in_per_cent_stay_amounts(content, stored):
    imported(content)
    assert values() == stored
