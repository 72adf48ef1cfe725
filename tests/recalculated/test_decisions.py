"""From raw data to the statement and the decisions on an issued report, with each k and way of rounding."""

from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal
from math import floor, log

import pytest
from scipy import special

from tests import build
from tests.budgeting import given
from tests.recalculated import by_hand
from tests.recalculated.laboratory import TOLERANCE, from_spikes
from tests.results import samples
from uncertainty.actions.budgets import save_budget
from uncertainty.models import Laboratory, Role

LOWER, UPPER = 0.4, 2.0
LEVELS = (0.22, 0.35, 0.45, 1.0, 1.85, 2.2, 3.9)
ZONES = {
    "simple": [(0, "pass")],
    "guarded_acceptance": [(-1, "pass")],
    "guarded_rejection": [(1, "pass")],
    "non_binary": [(-1, "pass"), (0, "conditional_pass"), (1, "conditional_fail")],
}
"""Each decision holds up to so many guard bands beyond the limit."""
GUARDS = [{}, {"guard_factor": 0.6, "uncertainty_at": "limit"}, {"guard_probability": 0.99}]
RULES = [(rule, guard) for rule in ZONES for guard in GUARDS[: 1 if rule == "simple" else None]]


def printed(value, U, digits, rounding):
    U = Context(digits, ROUND_UP if rounding == "up" else ROUND_HALF_UP).create_decimal(f"{U:.11e}")
    return f"{Decimal(f'{value:.12g}').quantize(U, ROUND_HALF_UP):f} ± {U:f} mg/kg"


class Doubt:
    """A budget on the scale on which it decides."""

    def __init__(self, components, coverage, logarithmic):
        self.components, self.coverage, self.logarithmic = components, coverage, logarithmic

    def at(self, level):
        u, dof, k = by_hand.combined(self.components, level, m=2)
        k = {"codex": k, "student": special.stdtrit(floor(dof), 0.975)}.get(self.coverage, self.coverage)
        return u / level if self.logarithmic else u, dof, k

    def beyond(self, value):
        scale = log if self.logarithmic else float
        return {LOWER: scale(LOWER) - scale(value), UPPER: scale(value) - scale(UPPER)}

    def decision(self, value, rule, guard_factor=1, guard_probability=None, uncertainty_at="result"):
        _, dof, k = self.at(
            min(LOWER, UPPER, key=lambda each: abs(each - value)) if uncertainty_at == "limit" else value
        )
        bands, inside = [], 1
        for limit, distance in self.beyond(value).items():
            u, _, own_k = self.at(limit if uncertainty_at == "limit" else value)
            w = special.stdtrit(dof, guard_probability) * u if guard_probability else guard_factor * own_k * u
            bands.append(distance / w)
            inside -= special.stdtr(dof, distance * k / (own_k * u))
        return next((name for edge, name in ZONES[rule] if max(bands) <= edge), "fail"), 100 * inside


@pytest.mark.parametrize(
    ("coverage", "digits", "rounding", "extra"),
    [
        ("codex", 1, "nearest", "absolute"),
        ("student", 2, "up", "absolute"),
        (3, 1, "up", None),
        ("student", 2, "nearest", "logarithmic"),
    ],
)
def test_issued_statements_and_decisions(lab, coverage, digits, rounding, extra):
    build.account(Role.QA_MANAGER)
    Laboratory.objects.update(digits=digits, rounding=rounding)
    measurand = build.measurand(corrected=True, refers_to="lot" if extra == "logarithmic" else "sample")
    components, factor = from_spikes(*lab.spikes(measurand, [2], 12, (2, 3)), corrected=True)
    if extra == "absolute":
        build.stated(build.budget(measurand), 0.04, scale="absolute", stated_dof=3)
        components.append(by_hand.fixed(0.04, 3, relative=False))
    elif extra:
        given.study(measurand, "sampling", {"method": "log"}, targets=(targets := lab.targets(8, 0.12)))
        components.append(by_hand.sampling(targets, logarithmic=True))
    budget = build.budget(measurand)
    budget.coverage, budget.fixed_k = (coverage, None) if isinstance(coverage, str) else ("fixed", coverage)
    save_budget(build.ACTOR, budget)
    build.approve(measurand)
    for number, (rule, guard) in enumerate(RULES):
        samples.limit(measurand, rule, source=f"Source {number}", lower_limit=LOWER, upper_limit=UPPER, **guard)
    doubt, seen = Doubt(components, coverage, extra == "logarithmic"), set()
    for level in LEVELS:
        values = lab.group(level / factor, 2)
        outcome = samples.stored(samples.issued(samples.result(measurand, *values))).outcome
        u, _, k = doubt.at(value := factor * sum(values) / 2)
        assert outcome["spread"]["k"] == pytest.approx(k, rel=TOLERANCE)
        if not doubt.logarithmic:
            assert outcome["statement"] == printed(value, k * u, digits, rounding)
        for found, (rule, guard) in zip(outcome["decisions"], RULES, strict=True):
            decision, probability = doubt.decision(value, rule, **guard)
            assert (found["decision"], found["probability_pct"]) == (decision, pytest.approx(probability, abs=1e-7))
            seen.add(decision)
    assert len(seen) == 4
