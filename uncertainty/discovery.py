"""Collecting what the modules of a package declare, so that a new module needs no list kept elsewhere."""

import importlib
import pkgutil
from typing import Any


def declared(package: str, name: str) -> list[Any]:
    """The value of `name` in each module of the package, or below it, that has one; in the modules' order by name."""
    found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    modules = [importlib.import_module(each.name) for each in found]
    return [getattr(module, name) for module in modules if hasattr(module, name)]
