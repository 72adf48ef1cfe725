"""Laboratories with known errors. Each scenario gives one's records, and its routine results for the true value."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tests.simulation.laboratory import TRUE_VALUE, Records
from uncertainty.budgeting import routes
from uncertainty.budgeting.reporting import Measured, report
from uncertainty.models import Laboratory

REPEATABILITY, BETWEEN_RUNS, BETWEEN_LABORATORIES, BETWEEN_MATRICES = 0.04, 0.04, 0.05, 0.08
U_SPIKE, U_CERTIFIED = 0.01, 0.02
LOW_RECOVERY = 0.85
PARTICIPANTS, VERIFYING_REPLICATES, REFERENCE_RUNS = 16, 12, 6
RESULTS_EACH = 1_000
POORLY_COVERED = 0.9


@dataclass(frozen=True)
class Bench:
    """How one laboratory measures. All its errors are normal, and relative to the level."""

    random: np.random.RandomState
    recovery: float
    repeatability: float = REPEATABILITY
    between_runs: float = BETWEEN_RUNS

    @classmethod
    def draw(cls, random, recovery=1.0):
        return cls(random, recovery * random.normal(1, BETWEEN_LABORATORIES))

    def runs(self, count, replicates, level=TRUE_VALUE):
        of_runs = self.random.normal(0, self.between_runs, (count, 1))
        return level * self.recovery * (1 + of_runs + self.random.normal(0, self.repeatability, (count, replicates)))

    def singles(self, count=RESULTS_EACH, level=TRUE_VALUE):
        return self.runs(count, 1, level)[:, 0]

    def spikes(self, records, runs):
        return records.control(self.singles(runs, self.random.normal(TRUE_VALUE, U_SPIKE)), 100 * U_SPIKE)

    def reference(self, records, runs):
        values = self.singles(runs, self.random.normal(TRUE_VALUE, U_CERTIFIED)).tolist()
        return records.study("bias_from_reference", values=values, certified=TRUE_VALUE, U_certified=2 * U_CERTIFIED)

    def replicates(self, records, count):
        return records.study("replicates", {"purpose": "repeatability"}, values=self.runs(1, count)[0].tolist())

    def rounds(self, records, count):
        """The assigned value and s_R of each round are those of its other participants."""
        spread = math.hypot(BETWEEN_LABORATORIES, BETWEEN_RUNS, REPEATABILITY)
        others = self.random.normal(TRUE_VALUE, spread, (count, PARTICIPANTS))
        rounds = [
            {"result": own, "assigned": mean, "sR_pct": 100 * s / mean, "labs": PARTICIPANTS}
            for own, mean, s in np.c_[self.singles(count), others.mean(axis=1), others.std(axis=1, ddof=1)].tolist()
        ]
        return records.study("bias_from_comparisons", rounds=rounds)

    def in_matrices(self):
        return self.singles() * self.random.normal(1, BETWEEN_MATRICES, RESULTS_EACH)


def spikes(random, groups, recovery=1.0, corrected=False):
    bench = Bench.draw(random, recovery)
    return bench.spikes(Records(corrected=corrected), groups), bench.singles()


def days_and_reference(random, groups):
    bench = Bench.draw(random)
    records = Records().study("precision", {"groups": "days"}, groups=bench.runs(groups, 2).tolist())
    return bench.reference(records, groups), bench.singles()


def control_and_rounds(random, groups):
    bench = Bench.draw(random)
    return bench.rounds(Records().control(bench.singles(groups)), groups), bench.singles()


def control_alone(random, groups):
    bench = Bench.draw(random)
    return Records().control(bench.singles(groups)), bench.singles()


def matrices(random, groups, studied):
    """The spikes are in one matrix, which has its own effect, and the samples in any."""
    bench = Bench.draw(random, LOW_RECOVERY)
    in_one = replace(bench, recovery=bench.recovery * random.normal(1, BETWEEN_MATRICES))
    records = in_one.spikes(Records(corrected=True), groups)
    if studied:
        pairs = bench.runs(1, 2 * groups).reshape(groups, 2) * random.normal(1, BETWEEN_MATRICES, (groups, 1))
        records.study("precision", {"groups": "matrices"}, groups=pairs.tolist())
    return records, bench.in_matrices()


def matrices_in_turn(random, groups):
    bench = Bench.draw(random, LOW_RECOVERY)
    found = bench.singles(groups, random.normal(TRUE_VALUE, U_SPIKE)) * random.normal(1, BETWEEN_MATRICES, groups)
    return Records(corrected=True).control(found, 100 * U_SPIKE), bench.in_matrices()


def standard(random, groups):
    trial = [Bench.draw(random).runs(1, 2)[0].tolist() for _ in range(groups)]
    bench, records = Bench.draw(random), Records(routes.STANDARD)
    records.study("precision", {"groups": "laboratories"}, groups=trial)
    return bench.reference(bench.replicates(records, VERIFYING_REPLICATES), REFERENCE_RUNS), bench.singles()


def modified(random, groups, **changes):
    bench = Bench.draw(random)
    base, changed = bench.spikes(Records(), groups).calculated(), replace(bench, **changes)
    return changed.replicates(Records(routes.MODIFIED, base=base), groups), changed.singles()


def rounds_alone(random, groups):
    bench = Bench.draw(random)
    return bench.rounds(Records(routes.PROFICIENCY), groups), bench.singles()


SCENARIOS = {
    "Standard method": standard,
    "In-house: spikes": spikes,
    "In-house: spikes at 85 % recovery, uncorrected": lambda *given: spikes(*given, LOW_RECOVERY),
    "In-house: spikes at 85 % recovery, corrected": lambda *given: spikes(*given, LOW_RECOVERY, corrected=True),
    "In-house: duplicates on days, and a reference material": days_and_reference,
    "In-house: a control, and proficiency rounds": control_and_rounds,
    "In-house: a control, and nothing on bias": control_alone,
    "Many matrices, corrected: spiked in turn": matrices_in_turn,
    "Many matrices, corrected: one spiked, and a study of matrices": lambda *given: matrices(*given, studied=True),
    "Many matrices, corrected: one spiked, and no study": lambda *given: matrices(*given, studied=False),
    "Modified: nothing changed": modified,
    "Modified: repeatability doubled": lambda *given: modified(*given, repeatability=2 * REPEATABILITY),
    "Modified: spread between runs doubled": lambda *given: modified(*given, between_runs=2 * BETWEEN_RUNS),
    "Proficiency rounds only": rounds_alone,
}


@dataclass(frozen=True)
class Outcome:
    """In per cent. The first two are of the laboratories whose budget could be approved."""

    covered: float
    poorly_covered: float
    blocked: float


def covered_share(content, measured):
    """These budgets are relative, so the statement of one result scales to all the others."""
    assert content["result"]["form"] == "relative"
    one = report(content, Measured([1.0], "mg/kg"), Laboratory())
    return float(np.mean(np.abs(one.value * measured - TRUE_VALUE) <= one.spread.U * measured))


def simulate(name, groups, laboratories, seed=1):
    # The legacy generator, because its stream never changes between versions of numpy.
    random, shares = np.random.RandomState([seed, groups]), []
    for _ in range(laboratories):
        records, measured = SCENARIOS[name](random, groups)
        content = records.calculated().budget.live
        if not any(warning["blocks"] for warning in content["warnings"]):
            shares.append(covered_share(content, measured))
    poorly = np.mean(np.array(shares) < POORLY_COVERED)
    return Outcome(100 * np.mean(shares), 100 * poorly, 100 * (1 - len(shares) / laboratories))
