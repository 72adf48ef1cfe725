import pytest

from tests import build
from tests.api.calling import Caller


@pytest.fixture
def lims(analyst):
    return Caller(analyst)


@pytest.fixture
def spikes(measurand):
    return build.chlorpyrifos(measurand)
