"""A small laboratory, and the routes of every area filled in with its records."""

import importlib
import pkgutil
from types import SimpleNamespace

from tests import build, routes
from uncertainty.actions import versions
from uncertainty.models import Role


def small_laboratory():
    users = {role.value: build.account(role) for role in Role}
    users["administrator"] = build.account(Role.AUDITOR, "administrator", is_administrator=True)
    measurand = build.measurand()
    series = build.chlorpyrifos(measurand)
    study = build.study(measurand, "precision", groups=[[1.0, 1.2], [1.4, 1.5], [0.9, 1.3]])
    approved = build.approve(measurand)
    build.enter(series, [0.47], first=20, spike_level=0.5)
    version = versions.submit(build.ACTOR, build.budget(measurand))
    return SimpleNamespace(
        users=users,
        measurand=measurand,
        series=series,
        study=study,
        budget=build.budget(measurand),
        approved=approved,
        version=version,
    )


def all_routes(site):
    names = [each.name for each in pkgutil.iter_modules(routes.__path__) if not each.name.startswith("test_")]
    areas = [importlib.import_module(f"tests.routes.{name}") for name in names if name != "site"]
    return [route for area in areas for route in area.routes(site)]
