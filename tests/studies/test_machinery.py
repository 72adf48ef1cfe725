"""What a new procedure gets from its entry and its result template alone."""

from typing import Literal

import pytest

from uncertainty.forms.studies import TrialForm
from uncertainty.models import Study
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.entry import Option, Procedure
from uncertainty.procedures.inputs import Count, Inputs, Label, Positive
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
