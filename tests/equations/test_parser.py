import math

import pytest

from uncertainty.metrology.equations.propagation import propagate
from uncertainty.metrology.equations.quantities import Quantity
from uncertainty.phrases import Refusal
from uncertainty.reports.typesetting import mathml, typeset


def at(text, **values):
    return propagate(text, [Quantity(name, value, 0.01) for name, value in values.items()])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -9),
        ("2^x^2", 512),
        ("2**-x", 0.125),
        ("2^-x^2", 2**-9),
        ("12 ÷ x × 2 − 1·x", 5),
        ("x - 1 - 1", 1),
        ("x / 3 / 2", 0.5),
        ("x - -x + +x", 9),
        ("11.5e-6*x + .5 + 2.", 2.5000345),
        ("pi*x", 3 * math.pi),
        ("a = x\r\n\r\nb = a*a\r\ny = b", 9),
        ("y = x\nz = 2*x\nw = x", 3),
        ("(" * 50 + "x" + ")" * 50, 3),
        ("-(" * 50 + "x" + ")" * 50, 3),
        ("+".join("x" * 5000), 15000),
    ],
    ids=lambda given: str(given)[:30],
)
def test_arithmetic_is_read_as_it_is_written(text, expected):
    assert at(text, x=3).value == pytest.approx(expected)


def test_any_word_can_be_a_name():
    assert (
        at(
            "pi * e * exp * ρ_1 * µ * C₀ * __class__", pi=2, e=3, exp=5, ρ_1=7, **{"µ": 1, "C₀": 1, "__class__": 1}
        ).value
        == 210
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x +", "line 1, character 4: a number, a name or a bracket is missing"),
        ("a = x\ny = 2a", "line 2, character 6: a sign is missing before “a”"),
        ("2*(x + 1", "character 3: this bracket is not closed"),
        ("x + 1)", "character 6: this bracket was not opened"),
        ("0,5*x", "character 2: a comma cannot be used"),
        ("x²", "character 2: write a power with ^"),
        ("log(x)", "ambiguous"),
        ("x(2)", "“x” is not a function"),
        ("__import__('os')", "character 12: “'” cannot be used"),
        ("x\0", "U+0000"),
        ("x == 1", "a number, a name or a bracket is missing"),
        ("2*x = 1", "“=” can only follow one name"),
        ("x\ny = x", "every line but the last needs a name"),
        ("a = x\na = 2", "“a” is defined twice"),
        ("a = b\nb = x", "“b” is used before it is defined"),
        ("x = 2", "“x” is an input"),
        ("x*z", "character 3: there is no input named “z”"),
        ("1e999*x", "too large"),
        ("1/(x - 3)", "character 2: this divides by zero"),
        ("ln(-x)", "ln(-3) has no real value"),
        ("2 + abs(x - 3)", "character 5: there is no finite derivative here for “x”"),
        ("sqrt((x - 3)^2)", "character 1: there is no finite derivative"),
        ("(-2)^x", "no finite derivative"),
        (" \n ", "empty"),
        ("(" * 51 + "x" + ")" * 51, "character 51: there are more than 50 levels"),
        ("-" * 5000 + "x", "more than 50 levels"),
        ("^".join("x" * 3000), "more than 50 levels"),
        ("x" + " " * 10_000, "at most 10000 characters"),
        ("+".join(f"a{n}" for n in range(201)), "at most 200 inputs"),
    ],
    ids=lambda given: given[:30].replace("\0", ""),
)
def test_a_mistake_is_refused_with_its_place_and_cause(text, message):
    with pytest.raises(Refusal) as refused:
        at(text, x=3)
    assert message in str(refused.value)
    assert refused.value.place == ("equation",)


def test_an_equation_is_typeset_with_fractions_indices_and_only_the_brackets_that_matter():
    assert mathml(typeset("rho_a = (a + b)/c^2")) == (
        '<div><math displaystyle="true"><mrow><msub><mi>ρ</mi><mi mathvariant="normal">a</mi></msub><mo>=</mo>'
        "<mfrac><mrow><mi>a</mi><mo>+</mo><mi>b</mi></mrow><msup><mi>c</mi><mn>2</mn></msup></mfrac></mrow></math></d"
        "iv>"
    )


@pytest.mark.parametrize(
    "text", ["a - (b - c)", "(a + b)*c", "(-a)^2", "(a^b)^c", "(a/b)^2", "2e3^a", "a*-b", "-(a+b)"]
)
def test_typesetting_keeps_the_brackets_that_change_the_meaning(text):
    assert mathml(typeset(text)).count("<mo>(</mo>") == 1


def test_a_line_too_large_for_a_page_is_shown_as_typed():
    text = "/".join("x" * 4000)
    assert mathml(typeset(f"y = {text}\nz = y")).startswith(f"<div><code>y = {text}</code></div><div><math")
