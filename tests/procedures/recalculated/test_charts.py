"""The rules of the chart of values have a recalculation of their own, in tests/control_charts/."""

from math import sqrt
from statistics import mean

from tests.procedures.recalculated.checking import check, draws, exact, pct

FACTORS = {2: (1.128, 2.833, 3.686), 3: (1.693, 3.47, 4.358), 4: (2.059, 3.818, 4.698), 5: (2.326, 4.054, 4.918)}


def test_range_chart():
    for draw in draws(40):
        draw.level, size, relative = draw.one(10, -10) * draw.width, draw.randint(2, 5), draw.one(True, False, False)
        groups = [draw.values(size) for _ in range(draw.one(24, 25))]
        ranges = [pct(max(each) - min(each), mean(each)) if relative else max(each) - min(each) for each in groups]
        given = {} if relative else draw.one({}, {"s": draw.width * draw.unit / 4})
        s = given.get("s", mean(ranges) / exact(FACTORS[size][0]))
        centre, warning, action = (exact(factor) * s for factor in FACTORS[size])
        status = [
            "ok" if each <= warning else "out" if each > action or max([0, *ranges[:at]][-2:]) > warning else "warning"
            for at, each in enumerate(ranges)
        ]
        expected = {"ranges": ranges, "s": s, "status": status}
        expected |= {"centre": centre, "warning_upper": warning, "action_upper": action}
        inputs = {"groups": groups, "relative": relative} | given
        check("range_chart", inputs, expected, draw.unit, few_values=not given and len(groups) < 25)


def test_ewma_chart():
    for draw in draws(40):
        values, centre, s = draw.values(12), draw.value(), draw.size()
        given = draw.one({}, {"weight": 1, "width": 1}, {"weight": 0.4, "width": 0.8})
        weight, points = exact(given.get("weight", 0.2)), [centre]
        for value in values:
            points.append(weight * value + (1 - weight) * points[-1])
        square = (exact(given.get("width", 3)) * s) ** 2 * weight / (2 - weight)
        expected = {"points": points[1:], "action_lower": centre - sqrt(square), "action_upper": centre + sqrt(square)}
        expected["status"] = ["out" if (point - centre) ** 2 > square else "ok" for point in points[1:]]
        check("ewma_chart", {"values": values, "centre": centre, "s": s} | given, expected, draw.unit)


def test_cusum_chart():
    for draw in draws(40):
        values, centre, s = draw.values(20), draw.value(), draw.size()
        given = draw.one({}, {"allowance": 0, "threshold": 2})
        slack, high, low = exact(given.get("allowance", 0.5)) * s, [0], [0]
        for value in values:
            high.append(max(0, high[-1] + value - centre - slack))
            low.append(max(0, low[-1] + centre - value - slack))
        status = ["out" if max(pair) > given.get("threshold", 5) * s else "ok" for pair in zip(high, low, strict=True)]
        expected = {"high": high[1:], "low": low[1:], "status": status[1:]}
        check("cusum_chart", {"values": values, "centre": centre, "s": s} | given, expected, draw.unit)


def test_probability_map():
    points = [{"value": value} for value in (8, 7, 10, 12, 12.1)]
    placed = [
        {"name": "1", "x": 1, "y": 1, "low": 6, "high": 10, "verdict": "below"},
        {"name": "2", "x": 2, "y": 1, "verdict": "below"},
        {"name": "3", "x": 3, "y": 1, "verdict": "possibly_below"},
        {"name": "4", "x": 1, "y": 2, "verdict": "possibly_above"},
        {"name": "5", "x": 2, "y": 2, "verdict": "above"},
    ]
    expected = {"points": placed, "shares_pct": {"below": 40, "above": 20}, "doubtful_pct": 40}
    for at in ("result", "limit"):
        check("probability_map", {"points": points, "threshold": 10, "U": 2, "uncertainty_at": at}, expected)
