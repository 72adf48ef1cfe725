"""Markup, formula and template characters in every text field stay text wherever they are shown."""

import csv
import io
import json
import shutil
import zipfile
from email.message import Message

import lxml.html
import openpyxl
import pytest
from django.db import models
from django.db.models import Min, Value
from django.db.models.functions import Concat
from django.db.models.signals import pre_save
from django.urls import reverse
from django.utils import timezone

from tests import build
from tests.conftest import signed_in
from tests.crawling import body, crawl, is_html
from tests.pages import pdf_pages
from tests.routes.site import all_routes, small_laboratory
from uncertainty.examples import add_examples
from uncertainty.models import ControlLot, Matrix, Measurand, Method, QCResult, Record, Run, Study, User
from uncertainty.reports.pack.scope import Depth

HOSTILE = """=<q>"'{{7*7}}{0}%s#[$\\&lt;</script>"""
SHORT = "=<q>{0}#["
"""For the fields that are too short for the rest. Both start as a formula does, and hold the tag."""
NOT_TYPED = {
    *("key", "procedure", "kind", "route", "canonical", "sha256", "fingerprint", "status", "broken_rules", "language"),
    *("number", "statement", "decision", "content_type", "time_zone", "calculated_with", "password", "username"),
}
MUST_BE_READABLE = {"QCResult.text", "ReportedResult.text", "SamplingRecord.samples"}
"""Numbers and codes: text that cannot be read as one is refused at the form."""
SPOILED_LAST = {
    Method: ["code", "scope_analytes", "scope_matrices"],
    Measurand: ["analyte"],
    Matrix: ["name"],
    ControlLot: ["code"],
}
"""The examples find records by these, and convert units. So one more measurand has them hostile from the start."""


def typed_fields(model):
    return [
        field
        for field in model._meta.concrete_fields
        if isinstance(field, models.CharField | models.TextField)
        and not field.choices
        and field.name not in NOT_TYPED | {"unit", "scope_unit", *SPOILED_LAST.get(model, [])}
        and f"{model.__name__}.{field.name}" not in MUST_BE_READABLE
    ]


def spoil(record, only_filled=False):
    for field in typed_fields(type(record)):
        text = getattr(record, field.name)
        if SHORT[:4] not in text and (text or not (only_filled or field.name in ("exclusion", "released_by_name"))):
            prefix = HOSTILE if field.max_length >= 100 else SHORT
            setattr(record, field.name, (prefix + text)[: field.max_length])


@pytest.fixture
def spoiled_laboratory(db, settings, tmp_path):
    """Spoiled as each record is saved, so that frozen versions, reports and audit events hold the text too."""

    def on_saving(instance, **signal):
        if isinstance(instance, Record | User):
            spoil(instance, only_filled=isinstance(instance, Run | QCResult))

    settings.DATA_DIR = tmp_path
    pre_save.connect(on_saving)
    try:
        site = small_laboratory()
        routes = [route for route in all_routes(site) if "qa_manager" in route.get and ":" not in route.name]
        add_examples(build.ACTOR)
        odd = build.measurand(HOSTILE, HOSTILE, of=build.method(SHORT, scope_unit=SHORT), unit=SHORT)
        build.chlorpyrifos(odd)
        version = build.approve(odd)
    finally:
        pre_save.disconnect(on_saving)
    for model, name in ((model, name) for model, names in SPOILED_LAST.items() for name in names):
        model.objects.exclude(**{f"{name}__contains": "<q>"}).update(**{name: Concat(Value(SHORT), name)})
    for model in (Run, QCResult):  # written in bulk
        records = list(model.objects.all())
        for record in records:
            spoil(record)
        model.objects.bulk_update(records, [field.name for field in typed_fields(model)])
    shutil.rmtree(tmp_path / "packs")  # a real one takes the place of the routes' empty file
    asked = {"method": odd.method_id, "last": timezone.localdate(), "depth": max(Depth).value, "language": "en"}
    assert signed_in(site.users["qa_manager"]).post(reverse("audit_pack"), asked).status_code == 302
    studies = Study.objects.values("procedure").annotate(first=Min("pk")).values_list("first", flat=True)
    site.addresses = [
        *(reverse(name, args=[pk]) for pk in studies for name in ("study", "study_pdf")),
        *(reverse(name, args=[version.pk]) for name in ("version", "version_pdf", "version_xlsx")),
        *(reverse(route.name, args=route.args) for route in routes if route.name != "audit_pack_file"),
    ]
    return site


def texts_in(value):
    if isinstance(value, dict | list):
        return [text for each in (value.values() if isinstance(value, dict) else value) for text in texts_in(each)]
    return [value] if isinstance(value, str) else []


def faults_of_a_page(content):
    page = lxml.html.fromstring(content)
    charts = [json.loads(script) for script in page.xpath("//figure[@class='chart']/script/text()")]
    checks = {
        "a tag was made": page.xpath("//q"),
        "a chart would read a tag": any("<q>" in text for text in texts_in(charts)),
        "a template was run": "\"'49" in page.text_content(),
        "escaped twice": any("=&lt;q" in text for text in page.xpath("//text()[not(parent::script)] | //@value")),
    }
    return [fault for fault, found in checks.items() if found]


def file_name(response):
    header = Message()
    header["Content-Disposition"] = response.get("Content-Disposition", "")
    return header.get_filename("")


def faults_of_a_file(name, content):
    if name.endswith(".zip"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return [fault for each in archive.namelist() for fault in faults_of_a_file(each, archive.read(each))]
    if name.endswith(".xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]
        return ["a formula"] * any(cell.data_type == "f" and "<q>" in str(cell.value) for cell in cells)
    if name.endswith(".csv"):
        rows = [row for mark in ",;" for row in csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=mark)]
        return ["a formula"] * any(cell.startswith("=<q>") for row in rows for cell in row)
    if name.endswith(".pdf"):
        return ["the text is not printed as typed"] * ("=<q>" not in "".join(pdf_pages(content)).replace(" ", ""))
    return []


def test_pages_charts_files_and_headers_keep_hostile_text_as_text(spoiled_laboratory):
    client, faults, endings, shown = signed_in(spoiled_laboratory.users["qa_manager"]), [], set(), set()
    for address, route, response in crawl(client, spoiled_laboratory.addresses):
        if response.status_code != 200:
            found = [response.status_code]
        elif is_html(response):
            found = faults_of_a_page(response.content)
            shown |= {route} if HOSTILE in lxml.html.fromstring(response.content).xpath("string(//main)") else set()
        else:
            name = file_name(response)
            endings.add(name.rpartition(".")[2])
            found = faults_of_a_file(name, body(response)) + ["the file's name"] * any(c in name for c in '<>"\\/\n')
        faults += [(address, fault) for fault in found]
    assert not faults, "\n".join(map(str, faults))
    assert {"pdf", "xlsx", "csv", "json", "zip"} <= endings
    assert {"method", "measurand", "study", "version", "report", "sampling_plan", "audit_trail"} <= shown
