"""The rules as they are worded, point by point and in exact fractions, to check the product's arrays against."""

from fractions import Fraction
from itertools import pairwise


def exact(value):
    return Fraction(str(value))


def statuses(values, centre, s, rules):
    z = [(exact(value) - exact(centre)) / exact(s) for value in values]
    judge = {"nordtest": _nordtest, "westgard": _westgard}[rules]
    return [judge(z[max(0, end - 11) : end]) for end in range(1, len(z) + 1)]


def _nordtest(z):
    side = 1 if z[-1] > 0 else -1
    if abs(z[-1]) > 3 or (abs(z[-1]) > 2 and any(side * each > 2 for each in z[-3:-1])):
        return "out"
    steps = [second - first for first, second in pairwise(z[-7:])]
    trend = len(steps) == 6 and (min(steps) > 0 or max(steps) < 0)
    one_sided = len(z) == 11 and max(sum(each > 0 for each in z), sum(each < 0 for each in z)) >= 10
    return "investigate" if trend or one_sided else "warning" if abs(z[-1]) > 2 else "ok"


def _westgard(z):
    for count, beyond in ((1, 3), (2, 2), (4, 1), (10, 0)):
        if len(z) >= count and (min(z[-count:]) > beyond or max(z[-count:]) < -beyond):
            return "out"
    return "warning" if abs(z[-1]) > 2 else "ok"
