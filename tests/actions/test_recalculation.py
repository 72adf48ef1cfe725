import gc

import pytest

from uncertainty.actions.recalculation import recalculate


def test_a_recalculation_that_fails_leaves_the_garbage_collector_as_it_was():
    usual, meanwhile = gc.get_threshold(), []

    def progress(share, saying):
        meanwhile.append(gc.get_threshold())
        raise ConnectionError

    with pytest.raises(ConnectionError):
        recalculate([1], progress)
    assert meanwhile[0] > usual == gc.get_threshold()
