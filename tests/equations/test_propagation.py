import itertools
import math

import GTC
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from uncertainty.metrology.equations.propagation import propagate
from uncertainty.metrology.equations.quantities import Quantity
from uncertainty.metrology.monte_carlo import Run
from uncertainty.phrases import Refusal
from uncertainty.procedures import find
from uncertainty.procedures.refusals import describe

NAMES = "abcd"
# Each form keeps its argument where the function is smooth. `f` is GTC, or `math` for plain numbers.
UNARY = {
    "sqrt(1 + ({})^2)": lambda f, x: f.sqrt(1 + x * x),
    "exp(sin({}))": lambda f, x: f.exp(f.sin(x)),
    "ln(2 + cos({}))": lambda f, x: f.log(2 + f.cos(x)),
    "log10(2 + atan({}))": lambda f, x: f.log10(2 + f.atan(x)),
    "tan(sin({}))": lambda f, x: f.tan(f.sin(x)),
    "asin(sin({})/2)": lambda f, x: f.asin(f.sin(x) / 2),
    "acos(cos({})/2)": lambda f, x: f.acos(f.cos(x) / 2),
    "abs(sin({}) - 2)": lambda f, x: 2 - f.sin(x),
    "-({})": lambda f, x: -x,
    "2^sin({})": lambda f, x: 2 ** f.sin(x),
    "(2 + sin({}))^-1.5": lambda f, x: (2 + f.sin(x)) ** -1.5,
}
BINARY = {
    "({}) + ({})": lambda f, x, y: x + y,
    "({}) - ({})": lambda f, x, y: x - y,
    "({}) * ({})": lambda f, x, y: x * y,
    "({}) / (2 + sin({}))": lambda f, x, y: x / (2 + f.sin(y)),
    "(2 + sin({}))^cos({})": lambda f, x, y: (2 + f.sin(x)) ** f.cos(y),
}


def applied(form, *operands):
    function = (UNARY | BINARY)[form]
    return form.format(*(text for text, _ in operands)), lambda f, x: function(f, *(own(f, x) for _, own in operands))


equations = st.recursive(
    st.sampled_from([(name, lambda f, x, index=index: x[index]) for index, name in enumerate(NAMES)]),
    lambda inner: (
        st.builds(applied, st.sampled_from(list(BINARY)), inner, inner)
        | st.builds(applied, st.sampled_from(list(UNARY)), inner)
    ),
    max_leaves=7,
).filter(lambda equation: len(equation[0]) < 400)
inputs = st.tuples(
    *(
        st.builds(
            Quantity, st.just(name), st.floats(0.3, 2), st.floats(0.001, 0.2), st.just("normal"), st.integers(2, 40)
        )
        for name in NAMES
    )
)


@settings(max_examples=200)
@given(equations, inputs)
def test_random_equations_agree_with_gtc(equation, quantities):
    theirs = [GTC.ureal(each.value, each.u, each.dof) for each in quantities]
    expected, found = equation[1](GTC, theirs), propagate(equation[0], quantities)
    assert (found.value, found.u) == pytest.approx((expected.x, expected.u), rel=1e-9, abs=1e-12)
    slopes = [GTC.reporting.sensitivity(expected, each) for each in theirs]
    assert [each.sensitivity for each in found.inputs] == pytest.approx(slopes, rel=1e-9, abs=1e-11)
    if found.u > 1e-8:
        assert found.dof == pytest.approx(expected.df, rel=1e-6)


@given(equations, inputs, st.integers(0, 1000))
def test_random_correlated_equations_agree_with_gtc(equation, quantities, seed):
    matrix = np.corrcoef(np.random.default_rng(seed).normal(size=(4, 5)))
    theirs = GTC.multiple_ureal([each.value for each in quantities], [each.u for each in quantities], 4)
    pairs = list(itertools.combinations(range(4), 2))
    for i, j in pairs:
        GTC.set_correlation(float(matrix[i, j]), theirs[i], theirs[j])
    found = propagate(equation[0], quantities, [(NAMES[i], NAMES[j], matrix[i, j]) for i, j in pairs])
    assume(found.u > 1e-8)
    assert found.u == pytest.approx(equation[1](GTC, theirs).u, rel=1e-7)
    assert sum(each.share_pct for each in found.inputs) + found.correlation_share_pct == pytest.approx(100)


@settings(max_examples=100)
@given(equations, inputs)
def test_the_second_order_terms_agree_with_differences_of_gtcs_gradient(equation, quantities):
    centre, u, step = np.array([each.value for each in quantities]), np.array([each.u for each in quantities]), 1e-4

    def gradient(x):
        theirs = [GTC.ureal(value, 1) for value in x]
        result = equation[1](GTC, theirs)
        return np.array([GTC.reporting.sensitivity(result, each) for each in theirs])

    middle, variance = gradient(centre), 0.0
    for j, shift in enumerate(step * np.eye(4)):
        up, down = gradient(centre + shift), gradient(centre - shift)
        second, third = (up - down) / (2 * step), (up - 2 * middle + down) / step**2
        variance += float(np.sum((second**2 / 2 + middle * third) * u**2)) * u[j] ** 2
    found = propagate(equation[0], quantities)
    assume(found.u_second_order is not None)
    assert found.u_second_order**2 - found.u**2 == pytest.approx(variance, rel=1e-3, abs=1e-9)


def codes(found):
    return {warning.code for warning in found.warnings}


@pytest.mark.parametrize(("u", "is_curved"), [(0.45, False), (0.46, True)])
def test_curvature_is_flagged_from_five_per_cent(u, is_curved):
    """For x² at 1 the variance is 4u² + 2u⁴, which passes 1.05² × 4u² at u = 0.4528."""
    assert ("nonlinear" in codes(propagate("x^2", [Quantity("x", 1, u)]))) == is_curved


def test_a_product_with_an_exact_zero_needs_no_derivative_further_out():
    found = propagate("sqrt(a*b) + b", [Quantity("a", 0, 0), Quantity("b", 2, 0.1)])
    assert (found.u, found.inputs[0].sensitivity, found.inputs[1].sensitivity) == (0.1, None, 1)


def test_fully_correlated_inputs_cancel_exactly():
    found = propagate("a - b", [Quantity("a", 1, 0.3), Quantity("b", 2, 0.3)], [("a", "b", 1)])
    assert (found.u, found.correlation_share_pct, codes(found)) == (0, None, set())


def test_inputs_linked_through_a_third_are_one_term():
    quantities = [Quantity(name, 1, 1, dof=dof) for name, dof in zip("abcd", (9, None, 4, 10), strict=True)]
    found = propagate("a + b + c + d", quantities, [("a", "b", 0.5), ("c", "b", 0.5)])
    assert (found.u, found.dof) == pytest.approx((math.sqrt(6), 36 / (25 / 4 + 1 / 10)))


def test_a_line_that_the_result_forgets_is_pointed_out():
    found = propagate("V = V_0 + dV\nc = m/V_0", [Quantity(name, 1, 0.01) for name in ("V_0", "dV", "m")])
    assert [str(each) for each in found.warnings] == ["The result does not use dV, V. Check the equation's last line."]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"inputs": [{"name": "x", "value": 1}]}, "inputs, input 1: give exactly one of"),
        ({"inputs": [{"name": "x", "value": 1, "u": 1, "U": 2}]}, "give exactly one of"),
        ({"inputs": [{"name": "x", "value": 1, "half_width": 1}]}, "a half-width needs one of"),
        ({"inputs": [{"name": "x", "value": 1, "u": 1, "distribution": "t"}]}, "needs its degrees of freedom"),
        ({"inputs": [{"name": "x", "value": 0, "u_pct": 1}]}, "means nothing at a level of zero"),
        ({"inputs": [{"name": "x", "value": 1, "u": -1}]}, "must be at least 0"),
        ({"inputs": [{"name": "x", "readings": [1]}]}, "at least 2 values"),
        ({"inputs": [{"name": "x", "value": 1, "u": 1}] * 2}, "two inputs are named “x”"),
        ({"correlations": [["x", "q", 0.5]]}, "there is no input named “q”"),
        ({"correlations": [["x", "x", 0.5]]}, "with itself"),
        ({"correlations": [["x", "y", 1.01]]}, "between -1 and 1"),
        ({"correlations": [["x", "y", 0.1], ["y", "x", 0.2]]}, "two coefficients"),
        ({"correlations": [["x", "y"]]}, "two names and a coefficient"),
        ({"monte_carlo": {"trials": 10**7 + 1}}, "monte_carlo, trials: 10000001 must be at most"),
        ({"monte_carlo": {"trials": 5}}, "too few for this interval"),
    ],
)
def test_a_bad_request_is_refused_with_its_place(change, message):
    request = {"equation": "x", "inputs": [{"name": name, "value": 1, "u": 1} for name in "xy"]} | change
    with pytest.raises(Refusal) as refused:
        find("equation").run(request)
    assert message in describe(refused.value)


@pytest.mark.parametrize(
    ("text", "a", "sensitivity"),
    [("sqrt(a/x) + x", 0, 1), ("a^x + x", 0, 1), ("a^x", 1, 0), ("sqrt(a + x)", 0, 0.5 / math.sqrt(2))],
)
def test_an_exact_zero_or_one_stills_only_the_steps_that_it_should(text, a, sensitivity):
    found = propagate(text, [Quantity("x", 2, 0.001), Quantity("a", a, 0)], run=Run(10_000))
    assert found.inputs[0].sensitivity == pytest.approx(sensitivity)
    assert (found.u_second_order, found.monte_carlo.u) == pytest.approx([0.001 * sensitivity] * 2, rel=0.03)


def test_a_negative_base_has_second_order_terms_under_an_exact_power():
    # For x³: u² = (3x²u)² + (½(6x)² + 3x² × 6)u⁴.
    assert propagate("x^3", [Quantity("x", -2, 0.1)]).u_second_order == pytest.approx(math.sqrt(1.44 + 144e-4))
