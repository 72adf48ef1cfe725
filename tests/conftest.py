import gc

import pytest
from django.db import connections
from django.test import Client
from django.utils import translation
from hypothesis import settings

from tests import build
from tests.guards import guards_lifted
from uncertainty.models import Role

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--database-only", action="store_true", help="only tests that need just the database")
    parser.addoption("--screenshots", action="store_true", help="retake the pictures in the manual")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--database-only"):
        items[:] = [item for item in items if _uses_database(item) and not _brings_its_own_program(item)]


def pytest_collection_finish():
    gc.freeze()  # what the imports made is never garbage, and looking through it again and again is slow


def _uses_database(item):
    return item.get_closest_marker("django_db") or {"db", "transactional_db"} & set(item.fixturenames)


def _brings_its_own_program(item):
    return "page" in item.fixturenames or item.get_closest_marker("postgresql")


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_guards():
    """Django empties the tables after a test that commits, which the database's guards would refuse."""
    operations = type(connections["default"].ops)
    flush = operations.execute_sql_flush

    def unguarded(self, statements):
        with guards_lifted():
            flush(self, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "execute_sql_flush", unguarded)
        yield


@pytest.fixture(autouse=True)
def _back_to_english():
    """A request leaves its language active in this thread."""
    yield
    translation.deactivate()


@pytest.fixture
def analyst(db):
    return build.account(Role.ANALYST)


@pytest.fixture
def qa_manager(db):
    return build.account(Role.QA_MANAGER)


@pytest.fixture
def auditor(db):
    return build.account(Role.AUDITOR)


@pytest.fixture
def as_analyst(analyst):
    return signed_in(analyst)


@pytest.fixture
def as_qa_manager(qa_manager):
    return signed_in(qa_manager)


@pytest.fixture
def measurand(db):
    return build.measurand()


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client
