"""Any request gives a finite result or a refusal that names its place. INCERTA_FUZZ=20000 makes it a long search."""

import json
import os

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from uncertainty.metrology.equations.parser import FUNCTIONS
from uncertainty.phrases import Refusal
from uncertainty.procedures import find
from uncertainty.procedures.refusals import describe
from uncertainty.reports.typesetting import mathml, typeset

LONG = int(os.environ.get("INCERTA_FUZZ", 0))
searching = settings(
    max_examples=LONG or 100,
    derandomize=not LONG,
    deadline=5_000 if LONG else None,
    suppress_health_check=list(HealthCheck),
)
EXTREMES = [0.0, 1.0, -1.0, 2.0, 0.5, 1e-60, 1e60, -1e60, 1e-9, 709.0, 1 + 2**-52]
numbers = st.sampled_from(EXTREMES) | st.floats(-10, 10).map(lambda number: round(number, 3))
sizes = numbers.map(abs)

words = st.sampled_from([*"xyz()+-*/^=\n ×−.,e_²", "**", "pi", "1e308", "1e-320", "0", "9", *FUNCTIONS])
rubbish = st.text(max_size=40) | st.lists(words | st.characters(), max_size=25).map("".join)
repeated = st.builds(
    lambda start, middle, end, count: "".join(start) * count + middle + "".join(end) * count,
    *(st.lists(words, max_size=3), words, st.lists(words, max_size=3), st.sampled_from([49, 50, 51, 1500, 4999])),
)
expressions = st.recursive(
    st.sampled_from([*"xyzxyz012", "pi", "0.5", "1e300", "1e-300"]),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from([*FUNCTIONS, "-"]), inner)
    ),
    max_leaves=8,
)
programs = expressions | st.builds("a = {}\nb = {}\nr = a{}b".format, expressions, expressions, st.sampled_from("+*/^"))
shapes = st.sampled_from(["normal", "t", "rectangular", "triangular", "arcsine"])
dofs = st.sampled_from([1e-60, 0.01, 1.0, 2.0, 5.0, 1e60])
quantities = st.tuples(
    *(
        st.fixed_dictionaries(
            {"name": st.just(name), "value": numbers, "u": sizes, "distribution": shapes, "dof": dofs}
        )
        for name in "xyz"
    )
).map(list)
correlations = st.sampled_from([[], [], [["x", "y", 1]], [["x", "y", -0.5], ["z", "y", 0.5]]])
RUN = {"trials": 300, "seed": 1}


def answer(procedure, request):
    try:
        outcome = find(procedure).run(request)
    except Refusal as refusal:
        assert describe(refusal)
        return refusal
    json.dumps([outcome.result, [str(warning) for warning in outcome.warnings]], allow_nan=False)
    return outcome


@searching
@given(rubbish | repeated)
def test_any_text_gives_a_result_or_a_message_with_the_place(text):
    found = answer("equation", {"equation": text, "inputs": [{"name": name, "value": 1, "u": 0.1} for name in "xyz"]})
    if isinstance(found, Refusal):
        assert found.place == ("equation",)
    else:
        assert mathml(typeset(text)).startswith("<div>")


@searching
@given(programs, quantities, correlations)
def test_any_equation_on_any_inputs_gives_a_result_or_a_message_with_the_place(text, inputs, pairs):
    found = answer("equation", {"equation": text, "inputs": inputs, "correlations": pairs, "monte_carlo": RUN})
    assert mathml(typeset(text)).startswith("<div><")
    if isinstance(found, Refusal):
        assert found.place
    else:
        low, high = found.result["monte_carlo"]["symmetric"]
        assert low <= high


@searching
@given(
    st.lists(st.tuples(numbers, numbers), max_size=6), st.sampled_from(["none", "1/x", "1/x2"]), st.booleans(), numbers
)
def test_any_points_give_a_line_or_a_message(points, weights, through_origin, response):
    table = {"x": [x for x, _ in points], "y": [y for _, y in points]}
    answer("calibration", table | {"weights": weights, "through_origin": through_origin, "samples": [[response]]})
    answer("standard_addition", table | {"u_x": [abs(response)] * len(points), "monte_carlo": RUN})
