"""What a new procedure gets from its entry and its result template alone."""

from typing import Literal

import pytest

from uncertainty.forms.studies import TrialForm
from uncertainty.models import Study
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.entry import Option, Procedure
from uncertainty.procedures.inputs import Count, Inputs, Label, Positive
from uncertainty.reports.data import study_blocks
from uncertainty.reports.document import Facts, Formulas, Heading, Paragraph, Table
from uncertainty.reports.markup import blocks_of


class Simulation(Inputs):
    trials: Count = 1_000
    seed: Count | None = None


class Plan(Inputs):
    n: Count
    sigma: Positive | None = None
    remark: Label = ""
    sides: Literal[1, 2] = 2
    simulation: Simulation | None = None


@pytest.fixture
def form(monkeypatch):
    options = {name: Option(Phrase("An option")) for name in ("n", "sigma", "remark")}
    options |= {f"simulation.{name}": Option(Phrase("An inner option"), folded=True) for name in ("trials", "seed")}
    options["sides"] = Option(Phrase("Sides"), choices={1: Phrase("one"), 2: Phrase("two")})
    monkeypatch.setitem(CATALOGUE, "plan", Procedure("plan", Phrase("Plan"), "", Plan, print, options=options))
    return lambda data: TrialForm(data, {}, study=Study(procedure="plan"), presets={})


def test_options_get_the_types_of_their_inputs_and_empty_ones_are_left_out(form):
    seed = 2**53 + 1
    filled = form({"n": "30", "sigma": "0,5", "remark": "1", "sides": "1", "simulation.seed": str(seed)})
    assert filled.is_valid()
    inputs = filled.filled().inputs
    assert inputs == {"n": 30, "sigma": 0.5, "remark": "1", "sides": 1, "simulation": {"seed": seed}}
    assert type(inputs["n"]) is int and not filled.sections()[-1]["folded"]
    plain = form({"n": "30"})
    assert plain.is_valid() and plain.filled().inputs == {"n": 30} and plain.sections()[-1]["folded"]


def test_a_refusal_about_an_inner_option_is_shown_at_its_field(form):
    filled = form({"n": "30", "simulation.trials": "5"})
    assert filled.is_valid()
    filled.refuse(Refusal("too few", place=("simulation", "trials")))
    assert list(filled.errors) == ["simulation.trials"]


def test_a_result_template_becomes_the_blocks_of_a_document():
    html = """<p class="lead">s<sub>r</sub> is &lt;b&gt;1 <a class="screen-only">Edit</a></p>
        <h2>Figures</h2><div><dl><dt>Mean</dt><dd><b>2</b> g</dd></dl></div>
        <table><tr><th>Day</th><th class="number">s</th></tr><tr><td colspan="2">None<br>yet</td></tr></table>
        <div class="formulas"><div>a = b</div><div>c = d</div></div><form><p>Choose</p></form>"""
    assert blocks_of(html) == [
        Paragraph("s_r is <b>1"),
        Heading("Figures"),
        Facts([("Mean", "2 g")]),
        Table(["Day", "s"], [["None yet", ""]], [1]),
        Formulas(["a = b", "c = d"]),
    ]


def test_a_study_that_was_frozen_before_designs_and_intervals_still_prints():
    result = {"n_groups": 2, "mean": 4.0, "group_means": [2.0, 6.0], "s_r": 1.41, "s_between": 2.65, "s_total": 3.0}
    result |= {"u": 3.0, "u_pct": 75.0, "dof": 1.3, "mandel_h": None, "mandel_k": None, "cochran": None}
    frozen = {
        **dict.fromkeys(["name", "reference", "author", "matrix", "notes"], "Old"),
        "date": "2026-01-05",
        "procedure": "precision",
        "level": None,
        "options": [],
        "result": result,
        "columns": [Phrase(name).to_json() for name in ("Group", "Result 1", "Result 2")],
        "table": [["A", 1.0, 3.0], ["B", 5.0, 7.0]],
        "inputs": {"groups": [[1.0, 3.0], [5.0, 7.0]]},
    }
    blocks = study_blocks(frozen, "g")
    assert "precision is 3.00 g" in blocks[2].text and blocks[-1].rows[1] == ["2", "B", "5", "7"]
