import doctest
import importlib
import pkgutil

from uncertainty import metrology


def test_the_examples_in_docstrings_hold():
    modules = [
        importlib.import_module(each.name)
        for each in pkgutil.walk_packages(metrology.__path__, "uncertainty.metrology.")
    ]
    outcomes = [doctest.testmod(module) for module in modules]
    assert sum(outcome.attempted for outcome in outcomes) > 0
    assert sum(outcome.failed for outcome in outcomes) == 0
