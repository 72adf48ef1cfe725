from fractions import Fraction
from math import ceil, floor, log10, sqrt

import pytest
from scipy import stats

from tests.procedures.recalculated.checking import check, draws, exact, pct, refused, twelve_digits

HALF = Fraction(1, 2)
ZONES = {
    "simple": {"pass": 0},
    "guarded_acceptance": {"pass": -1},
    "guarded_rejection": {"pass": 1},
    "non_binary": {"pass": -1, "conditional_pass": 0, "conditional_fail": 1},
}
"""Where each decision ends, in guard bands beyond the limit."""


def written(count, place):
    digits = str(count).rjust(1 - place, "0")
    return str(count * 10**place) if place >= 0 else f"{digits[:place]}.{digits[place:]}"


def stated(value, expanded, digits=2, up=False):
    """Rounded in whole numbers, counting units of U's last place."""
    expanded = twelve_digits(expanded)
    place = floor(log10(expanded) + 1e-13) - digits + 1
    units = expanded / Fraction(10) ** place
    count = ceil(units) if up else floor(units + HALF)
    if count == 10**digits:
        count, place = count // 10, place + 1
    size = floor(abs(value) / Fraction(10) ** place + HALF)
    return f"{'-' if value < 0 and size else ''}{written(size, place)} ± {written(count, place)}"


def test_statement():
    for draw in draws(200):
        value, digits, up, mark = draw.value() or draw.size(), draw.one(1, 2), draw.one(True, False), draw.one(*".,")
        expanded = draw.one(95, 995, 996, 100, 105, 25, draw.randint(1, 999)) * draw.unit / draw.one(1, 10, 1000)
        form, expanded = draw.one(({"U": expanded}, expanded), ({"U_pct": 12.5}, abs(value) / 8))
        inputs = {"value": value, "digits": digits, "rounding": "up" if up else "nearest", "decimal_mark": mark}
        text = stated(value, expanded, digits, up).replace(".", mark)
        check("statement", inputs | form, {"status": "quantified", "text": text})


def a_component(draw, level):
    """Its input, its variance at the level, and its degrees of freedom."""
    u, n, relative, dof = (
        draw.size(),
        draw.randint(2, 12),
        draw.one(1, 3, 9, 30, 40, 50),
        draw.one(None, 0.5, 5, 6, 7.5, 11),
    )
    return draw.one(
        ({"name": "mean", "s": u, "n": n}, u**2 / n, n - 1),
        ({"name": "absolute", "u": u, "dof": dof}, u**2, dof),
        ({"name": "relative", "u_pct": relative, "dof": dof}, (relative * exact(level) / 100) ** 2, dof),
    )


def factor(dof, coverage, probability):
    whole = max(1, floor(dof)) if dof else float("inf")
    if coverage == "codex" and whole >= 6:
        return 2
    return float(stats.t.ppf((1 + probability) / 2, float(whole))) if isinstance(coverage, str) else coverage


def test_budget():
    for draw in draws(200):
        x, (coverage, probability) = (
            draw.one(None, draw.value(), draw.value()),
            draw.one(("codex", 0.95), ("codex", 0.95), ("student", 0.99), (2.5, 0.95)),
        )
        parts = [a_component(draw, 100 if x is None else float(x)) for _ in range(draw.one(1, 1, 2, 4))]
        inputs = {"components": [given for given, _, _ in parts], "value": x, "unit": draw.one("g", None)}
        inputs |= {"coverage": coverage, "probability": probability}
        is_relative = {"u_pct" in given for given, _, _ in parts}
        if (x is None and len(is_relative) == 2) or (x == 0 and all(is_relative)):
            refused("budget", inputs, "value")
            continue
        total, largest = sum(v for _, v, _ in parts), max(v for _, v, _ in parts)
        weight = sum(v**2 / exact(dof) for _, v, dof in parts if dof)
        dof, cautious = total**2 / weight if weight else None, total**2 / sum(v**2 / exact(d or 6) for _, v, d in parts)
        k, in_unit = factor(dof, coverage, probability), x is not None or not any(is_relative)
        u, u_pct = (
            sqrt(total) if in_unit else None,
            pct(sqrt(total), 0 if x is None and in_unit else 100 if x is None else x),
        )
        expected = {
            "u": u,
            "U": u and k * u,
            "u_pct": u_pct,
            "U_pct": u_pct and k * u_pct,
            "dof": dof,
            "dof_cautious": cautious,
            "k": k,
            "interval_lower": None,
            "interval_upper": None,
            "coverage_pct": 100 - 200 * stats.t.sf(k, float(dof or "inf")),
            "statement": None if None in (x, inputs["unit"]) else f"{stated(x, k * u)} g",
            "components": [
                {"u": sqrt(v) if in_unit else None, "share_pct": 100 * v / total, "significant": 9 * v > largest}
                for _, v, _ in parts
            ],
        }
        # The roots of (x − y)² = a + r·y².
        r = sum((exact(k) * given.get("u_pct", 0) / 100) ** 2 for given, _, _ in parts)
        a = exact(k) ** 2 * sum(v for given, v, _ in parts if "u_pct" not in given)
        if x is not None and r < 1:
            root = sqrt(x**2 - (1 - r) * (x**2 - a))
            expected |= {"interval_lower": (x - root) / (1 - r), "interval_upper": (x + root) / (1 - r)}
        check("budget", inputs, expected, draw.unit, low_dof=cautious < 11)


def a_specification(draw):
    lower, upper = sorted(draw.value() or draw.size() for _ in range(2))
    return {
        "value": draw.value() or draw.size(),
        "rule": draw.one(*ZONES),
        **draw.one({"U": draw.size()}, {"U_pct": draw.one(10, 20, 25, 50, 100, 150)}),
        **draw.one({"lower_limit": lower}, {"upper_limit": upper}, {"lower_limit": lower, "upper_limit": upper}),
        **draw.one({}, {}, {"guard_factor": draw.one(0, 0.5, 1.5)}, {"guard_probability": 0.95}),
        **draw.one({}, {"strict": True}),
        **draw.one({}, {"uncertainty_at": "limit"}),
        **draw.one({}, {"k": 3}),
        **draw.one({}, {"dof": 4.5}),
    }


def test_conformity():
    for draw in draws(200):
        given = a_specification(draw)
        x, k, dof, zones = given["value"], given.get("k", 2), given.get("dof", float("inf")), ZONES[given["rule"]]
        guard = exact(stats.t.ppf(0.95, dof) / k if "guard_probability" in given else given.get("guard_factor", 1))
        expected, decisions, inside = {"acceptance_lower": None, "acceptance_upper": None}, [], 1
        for side, name in ((-1, "lower"), (1, "upper")):
            if (limit := given.get(f"{name}_limit")) is None:
                continue
            expanded = given.get("U") or given["U_pct"] * abs(limit if "uncertainty_at" in given else x) / 100
            room = {decision: bands * guard * expanded - side * (x - limit) for decision, bands in zones.items()}
            decisions += [next((d for d in room if room[d] > 0 or (room[d] == 0 and "strict" not in given)), "fail")]
            inside -= stats.t.sf(float(k * side * (limit - x) / expanded), dof)
            for edge, bands in (("acceptance", zones["pass"]), ("rejection", max(zones.values()))):
                if "U" in given or "uncertainty_at" in given:
                    expected[f"{edge}_{name}"] = limit + side * bands * guard * expanded
                else:
                    divisor = 1 - side * bands * guard * given["U_pct"] / 100 * limit / abs(limit)
                    expected[f"{edge}_{name}"] = limit / divisor if divisor > 0 else None
        expected["decision"] = max(decisions, key=[*ZONES["non_binary"], "fail"].index)
        found = check("conformity", given, expected, draw.unit)
        assert found["probability_pct"] == pytest.approx(100 * max(inside, 0), abs=1e-7)
