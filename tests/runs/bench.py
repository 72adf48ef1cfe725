"""Controls with limits, and what the sheet of a run sends."""

from datetime import date

from django.urls import reverse

from tests import build
from uncertainty.models import ControlLimits, QCResult, QCSeries

DAY = date(2025, 9, 1)
Kind = QCSeries.Kind


def limits(series, centre=None, s=None, quantity="value", valid_from=build.FIRST_DAY, **fields):
    fields = {"basis": "target", "reason": "From the validation.", "set_by_name": "Test QA manager"} | fields
    return ControlLimits.objects.create(
        series=series, centre=centre, s=s, quantity=quantity, valid_from=valid_from, **fields
    )


def material(analyte="Cadmium", name="Control", **fields):
    """Its warning limits are 9 and 11, and its action limits 8.5 and 11.5."""
    series = build.series(build.measurand(analyte, **fields), name=name)
    limits(series, 10, 0.5)
    return series


def spike(measurand):
    """Its action limits are recoveries of 70 and 130 %."""
    series = build.series(measurand, Kind.SPIKE, "Spike")
    limits(series, 100, 10, "recovery")
    return series


def sheet(results, level="0.5", **fields):
    data = {"date": DAY.isoformat(), "batch": "B1"}
    for series, texts in results.items():
        data[f"result-{series.pk}"] = texts
        if series.kind == Kind.SPIKE:
            data[f"level-{series.pk}"] = level
    return data | fields


def send(client, results, route="run_enter", **fields):
    return client.post(reverse(route, args=[build.method().pk]), sheet(results, **fields))


def said(client, series, texts, **fields):
    """What the line says while it is being typed."""
    remarks = send(client, {series: texts}, "run_verdicts", **fields).json()["remarks"][str(series.pk)]
    return " | ".join(f"{each['label']}: {each['text']}".strip(": ") for each in remarks)


def statuses(series):
    return list(QCResult.objects.filter(series=series).order_by("run__date", "pk").values_list("status", flat=True))
