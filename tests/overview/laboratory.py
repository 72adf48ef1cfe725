"""A method with several analytes, and its selection pages as a browser would send them."""

import re
import statistics

from django.urls import reverse

from tests import build
from uncertainty.models import QCSeries

STEADY = [96, 104, 99, 101, 93, 107, 98, 102, 100, 95, 105, 100]


def spiked(analyte, recoveries=STEADY, **fields):
    measurand = build.measurand(analyte, **fields)
    spikes = build.series(measurand, QCSeries.Kind.SPIKE, "Spikes", spike_u_pct=1.0)
    build.enter(spikes, [recovery / 200 for recovery in recoveries], spike_level=0.5)
    return measurand


def expected(recoveries):
    """CXG 59 annex, example 5, with a spike uncertainty of 1 %."""
    mean = statistics.fmean(recoveries)
    rsd = 100 * statistics.stdev(recoveries) / mean
    u_bias = (statistics.fmean((100 - each) ** 2 for each in recoveries) + 1) ** 0.5
    return {"recovery_pct": mean, "rsd_pct": rsd, "u_bias_pct": u_bias, "U_pct": 2 * (rsd**2 + u_bias**2) ** 0.5}


def address(name, query="all=on"):
    return f"{reverse(name, args=[build.method().pk])}?{query}"


def seen_on(response):
    return re.search(r'name="seen" value="([^"]*)"', response.content.decode())[1]


def act(client, name, query="all=on", **fields):
    where = address(name, query)
    return client.post(where, {"seen": seen_on(client.get(where)), **fields}, follow=True)
