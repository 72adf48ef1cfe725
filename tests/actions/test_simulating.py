import pytest

from tests import build
from tests.equations.building import equation, linked, normal
from uncertainty.actions.equations import simulate
from uncertainty.models import Action, AuditEvent

pytestmark = pytest.mark.django_db


def test_a_monte_carlo_run_is_no_move_of_u(measurand):
    """The chart of U over time takes each day's last recalculation, and drops the day if that has no U."""
    series = build.series(measurand)
    build.enter(series, [98, 100, 102, 99, 101])
    budget = equation(measurand, "m * f", normal("m", 10.0, 0.1), linked("f", series, "relative", value=1.0))
    build.enter(series, [105], first=5)
    simulate(build.ACTOR, budget)
    events = AuditEvent.objects.about(budget)
    assert events.filter(action=Action.RECALCULATED).first().after.keys() & {"U", "U_pct"}
    assert events.get(action=Action.SIMULATED).after.keys() == {"trials", "seed"}
