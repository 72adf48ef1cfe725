"""Sampling records for tests, made through the actions."""

import io
from datetime import UTC, datetime

from PIL import Image

from tests import build
from uncertainty.actions.sampling import save_plan, save_record, save_transfer
from uncertainty.examples.sampling import LEAD, SULFATE
from uncertainty.models import CustodyTransfer, SamplingPlan, SamplingRecord

STARTED = datetime(2025, 3, 4, 9, 0, tzinfo=UTC)


def _nested(table):
    return [[row[1:3], row[3:5]] for row in table]


SULFATE_TARGETS, LEAD_TARGETS = _nested(SULFATE), _nested(LEAD)


def site(analyte="Sulfate", **fields):
    return build.measurand(analyte, "Soil", **{"refers_to": "lot", "range_high": 2000.0} | fields)


def plan(code="SP-1", **fields):
    return save_plan(build.ACTOR, SamplingPlan(code=code, **{"title": "Soil of a field", "target_count": 95} | fields))


def record(of, **fields):
    usual = {"code": "R-1", "method": "Grid", "samples": "S01-A", "people": "Sampler", "location": "North field"}
    return save_record(build.ACTOR, SamplingRecord(plan=of, started_at=STARTED, **usual | fields))


def transfer(of, released_by="Sampler", received_by="Driver", hour=12):
    new = CustodyTransfer(record=of, at=STARTED.replace(hour=hour), released_by=released_by, received_by=received_by)
    return save_transfer(build.ACTOR, new)


def picture(kind="PNG", size=(60, 40), mode="RGB", **options):
    written = io.BytesIO()
    Image.linear_gradient("L").resize(size).convert(mode).save(written, kind, **options)
    return written.getvalue()
