"""The validation of an in-house method, with the studies that the Codex documents give no data for. All simulated."""

import numpy as np

from uncertainty.actions.files import add_attachment
from uncertainty.actions.studies import leave_out
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST
from uncertainty.models import Attachment, Measurand

SIMULATED = "Simulated data."
LEVEL, REPEATABILITY, BETWEEN_DAYS = 0.2, 0.03, 0.04


def simulated_results(random: np.random.RandomState, true_value: float, cv: float, count: int) -> list[float]:
    return [float(f"{value:.3g}") for value in random.normal(true_value, cv * true_value, count)]


def _groups(random: np.random.RandomState, name: str, cv_between: float, count: int) -> list[list[object]]:
    means = random.normal(LEVEL, cv_between * LEVEL, count)
    return [
        [f"{name} {number}", *simulated_results(random, mean, REPEATABILITY, 2)] for number, mean in enumerate(means, 1)
    ]


def _days(random: np.random.RandomState, measurand: Measurand) -> None:
    """One day is left out for a known cause. Another is flagged with none, and so still counts."""
    days = _groups(random, "Day", BETWEEN_DAYS, 15)
    days[3][1:], days[9][1:] = [0.131, 0.128], [0.221, 0.183]
    study = building.study(measurand, "precision", "Duplicates on 15 days", days, SIMULATED, {"groups": "days"})
    leave_out(ANALYST, study, 3, "The digestion vessels vented, and lost sample.")
    log = b"Simulated digester log\r\nDay 4: vessels 7 and 8 vented at 14 min.\r\n"
    add_attachment(ANALYST, Attachment(study=study, description="Why day 4 is left out"), "digester-log.txt", log)


def validation(code: str) -> None:
    # The legacy generator, because its stream never changes between versions of numpy.
    random = np.random.RandomState(54)
    method = building.method(code, "Validation studies of an in-house method (simulated data)")
    measurand = building.measurand(method, "Cadmium", "Rice", "mg/kg", (0.01, 2), loq=0.01)
    _days(random, measurand)

    parts = [[value] for value in simulated_results(random, LEVEL, 0.045, 12)]
    building.study(measurand, "replicates", "Twelve separate preparations", parts, SIMULATED)
    subsamples = _groups(random, "Subsample", 0.02, 10)
    building.study(measurand, "homogeneity", "Ten subsamples", subsamples, SIMULATED, sigma_pt_pct=15.0)
    samples = enumerate(np.exp(random.uniform(np.log(0.02), np.log(1.5), 16)), 1)
    pairs = [[f"Sample {number}", *simulated_results(random, level, 0.04, 2)] for number, level in samples]
    building.study(measurand, "duplicates", "Sixteen routine samples", pairs, SIMULATED, {"runs": "same"})
    levels = [
        [str(level), *simulated_results(random, level, float(np.hypot(0.002 / level, REPEATABILITY)), 8)]
        for level in (0.01, 0.03, 0.1, 0.5, 2)
    ]
    building.study(measurand, "levels", "Five levels", levels, SIMULATED, {"conditions": "repeatability"})
    participants = [[value] for value in [*simulated_results(random, LEVEL, 0.12, 22), 0.061, 0.41]]
    own = participants[0][0]
    building.study(measurand, "consensus", "A round of 24 laboratories", participants, SIMULATED, own_result=own)


EXAMPLES = {"EX-VALIDATION": validation}
