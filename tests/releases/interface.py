"""What programs can rely on, a line each: commands, procedures, routes and the mathematics, with their inputs."""

import importlib
import inspect
import pkgutil

from django.core.management import BaseCommand, get_commands, load_command_class
from django.urls import URLResolver, get_resolver

from uncertainty import metrology
from uncertainty.procedures import CATALOGUE


def _flags(command, name):
    return {flag for action in command.create_parser("incerta", name)._actions for flag in action.option_strings}


def _routes(patterns, prefix=""):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from _routes(each.url_patterns, f"{prefix}{each.pattern}")
        else:
            yield f"route /{prefix}{each.pattern}"


def _mathematics():
    """Each public function and class, and each argument with its position."""
    for found in pkgutil.walk_packages(metrology.__path__, f"{metrology.__name__}."):
        for name, each in vars(importlib.import_module(found.name)).items():
            is_own = (inspect.isfunction(each) or inspect.isclass(each)) and each.__module__ == found.name
            if is_own and not name.startswith("_"):
                yield f"python {found.name}.{name}"
                for place, argument in enumerate(inspect.signature(each).parameters):
                    yield f"python {found.name}.{name} {place} {argument}"


def interface():
    lines = {*_routes(get_resolver().url_patterns), *_mathematics()}
    for name in (name for name, app in get_commands().items() if app == "uncertainty" and name != "makemessages"):
        own = _flags(load_command_class("uncertainty", name), name) - _flags(BaseCommand(), name)
        lines |= {f"command {name}", *(f"command {name} {flag}" for flag in own)}
    for name, procedure in CATALOGUE.items():
        lines |= {f"procedure {name} {field.alias or key}" for key, field in procedure.inputs.model_fields.items()}
    return lines
