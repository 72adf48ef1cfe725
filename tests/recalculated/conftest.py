import zlib

import pytest

from tests.recalculated.laboratory import Lab


@pytest.fixture
def lab(request, db):
    """Each test has data of its own, the same at every run."""
    return Lab(zlib.crc32(request.node.name.encode()))
