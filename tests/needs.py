"""Skipping a test whose outside program is missing, unless CI says that all must run."""

import os

import pytest


def require(found, program):
    if not found:
        reason = f"{program} was not found"
        pytest.fail(reason) if os.environ.get("INCERTA_TESTS_NEED_ALL") else pytest.skip(reason)
    return found
