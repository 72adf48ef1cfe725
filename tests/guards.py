"""Acting as somebody who controls the database."""

import importlib
from contextlib import contextmanager

from django.db import connection

guards = importlib.import_module("uncertainty.migrations.0002_guards")


@contextmanager
def guards_lifted():
    if connection.vendor == "postgresql":
        connection.check_constraints()  # it alters no table that has deferred checks pending
    guards.remove(connection)
    try:
        yield
    finally:
        guards.install(connection)
