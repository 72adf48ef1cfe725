"""What is refused when it is made is also refused when a record is restored or relabelled."""

import pytest

from tests import build, sampling
from tests.budgeting import given
from tests.equations.building import equation, normal
from tests.results import samples
from uncertainty.actions import records
from uncertainty.actions.methods import save_measurand
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db


def test_restoring_a_component_cannot_close_a_loop():
    first, second = samples.approved("Captan"), samples.approved("Folpet")
    removed = records.retire(build.ACTOR, given.add(first, "other_budget", build.budget(second)), "Wrong way round.")
    given.add(second, "other_budget", build.budget(first))
    with pytest.raises(Refusal, match="cannot draw on itself"):
        records.restore(build.ACTOR, removed)


def test_restoring_a_specification_cannot_give_a_source_two_limits(measurand):
    old = records.retire(build.ACTOR, samples.limit(measurand, upper_limit=0.5), "Mistyped.")
    new = samples.limit(measurand, upper_limit=5)
    with pytest.raises(Refusal, match="already has a limit"):
        records.restore(build.ACTOR, old)
    records.retire(build.ACTOR, new, "It was right after all.")
    old.refresh_from_db()
    assert not records.restore(build.ACTOR, old).retired


def approved_equation(measurand):
    equation(measurand, "c = x", normal("x", 10, 1))
    build.approve(measurand)


@pytest.mark.parametrize("store", [approved_equation, lambda measurand: samples.limit(measurand, upper_limit=0.5)])
def test_the_unit_cannot_be_relabelled_under_a_limit_or_a_version(measurand, store):
    store(measurand)
    measurand.unit = "µg/kg"
    with pytest.raises(Refusal, match="needs a new measurand"):
        save_measurand(build.ACTOR, measurand, "Tomato")


def test_restoring_a_sampling_record_cannot_give_two_one_code():
    plan = sampling.plan()
    old = records.retire(build.ACTOR, sampling.record(plan), "Mistyped.")
    sampling.record(plan)
    with pytest.raises(Refusal, match="has this code"):
        records.restore(build.ACTOR, old)
