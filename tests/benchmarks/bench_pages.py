"""The home pages and every list, with 5,000 measurands and 500,000 QC results, and with a tenth of that."""

import statistics
from collections import defaultdict
from functools import partial

from django.db import connection
from django.test import Client
from django.urls import reverse

from tests import build
from tests.benchmarks import Figure, large_laboratory, scaled, timed
from uncertainty.models import Method, QCSeries, Role

ANALYTES = 500
ROUNDS = 5
SIGN_IN = "Sign-in"


def _client(user=None):
    client = Client(headers={"host": "localhost"})
    if user:
        client.force_login(user)
    return client


def _pages(qa_manager, analyst):
    method, series = Method.objects.first().pk, QCSeries.objects.order_by("pk").first()
    lists = {
        "Dashboard": reverse("home"),
        "Awaiting approval": reverse("attention_topic", args=["awaiting"]),
        "No approved budget": reverse("attention_topic", args=["unapproved"]),
        "Quiet series of a method": reverse("attention_method", args=["quiet", method]),
        "Held results": reverse("attention_topic", args=["held"]),
        "Uncertainties": reverse("uncertainties"),
        "Uncertainties, sorted by U": reverse("uncertainties") + "?sort=-U&page=2",
        "Search": reverse("search") + "?q=analyte",
        "Methods": reverse("methods"),
        "A method's overview": reverse("method", args=[method]),
        "A method's history": reverse("history", args=["method", method]),
        "A series' results": reverse("series", args=[series.pk]),
        "A measurand": reverse("measurand", args=[series.measurand_id]),
        "Test reports": reverse("reports"),
        "Specifications": reverse("specifications"),
        "Audit trail": reverse("audit_trail"),
        "Quality control": reverse("control"),
        "Runs": reverse("runs"),
        "QC events": reverse("events"),
        "Imports": reverse("imports"),
        "Sampling plans": reverse("sampling_plans"),
        "Sampling studies": reverse("sampling_studies"),
        "Matrices": reverse("matrices"),
    }
    pages = {name: (qa_manager, address) for name, address in lists.items()}
    return pages | {"An analyst's home": (analyst, reverse("home")), SIGN_IN: (_client(), reverse("sign_in"))}


def _copy_of_the_database():
    name = f"{connection.settings_dict['NAME']}_tenth"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f'CREATE DATABASE "{name}" TEMPLATE "{connection.settings_dict["NAME"]}"')
        else:
            cursor.execute("VACUUM INTO %s", [name])
    return name


def _seconds(pages, databases):
    """By database and page. They all take turns, so that a busy moment slows them alike."""
    seconds = defaultdict(list)
    for _ in range(ROUNDS):
        for database in databases:
            connection.close()
            connection.settings_dict["NAME"] = database
            for name, (client, address) in pages.items():
                assert client.get(address).status_code == 200, name
                seconds[database, name].append(timed(partial(client.get, address), repeats=2))
    return {key: statistics.median(each) for key, each in seconds.items()}


def run(scale):
    qa_manager, analyst = (_client(build.account(role)) for role in (Role.QA_MANAGER, Role.ANALYST))
    large_laboratory.found()
    large_laboratory.grow(scaled(ANALYTES, scale / 10))
    large_laboratory.analyse()
    tenth, full = _copy_of_the_database(), connection.settings_dict["NAME"]
    large_laboratory.grow(scaled(ANALYTES, scale, least=20))
    large_laboratory.analyse()
    pages = _pages(qa_manager, analyst)
    ms = {key: 1000 * seconds for key, seconds in _seconds(pages, [tenth, full]).items()}
    for name in pages:
        if name != SIGN_IN:
            yield Figure(name, ms[full, name], "ms", ms[full, SIGN_IN], "the sign-in page", most_times=20)
            yield Figure(name, ms[full, name], "ms", ms[tenth, name], "a tenth of the data", most_times=2)
