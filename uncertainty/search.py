"""One search over methods, measurands, runs, samples, reports and hashes."""

import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from django.db.models import Case, Q, QuerySet, When
from django.utils.translation import gettext as _

from uncertainty.models import BudgetVersion, Matrix, Measurand, Method, QCResult, Report, Run, SamplingRecord
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase

LONGEST_QUERY = 200
MOST_WORDS = 8
_HASH = re.compile(r"(?:sha-?256:?\s*)?([0-9a-f]{6,64})(?:…|\.\.\.)?")


@dataclass(frozen=True)
class Hit:
    name: str
    address: str
    about: list[Any]
    retired: bool = False


@dataclass(frozen=True)
class Kind:
    key: str
    title: Phrase
    records: QuerySet[Any]
    hit: Callable[[Any], Hit]


def containing(query: str, *fields: str) -> Q:
    """A field named `key` is folded already. In the others SQLite folds only ASCII, so the usual cases are tried."""
    spellings = {query} if query.isascii() else {query, query.lower(), query.upper(), query.title()}
    return reduce(
        operator.or_,
        (
            Q(**{f"{field}__icontains": spelling})
            for field in fields
            for spelling in ([name_key(query)] if field.endswith("key") else sorted(spellings))
        ),
    )


def _exact_first(query: str, *fields: str) -> Case:
    return Case(*(When(**{f"{field}__iexact": query}, then=0) for field in fields), default=1)


def kinds(query: str) -> Iterator[Kind]:
    """What the query finds, as querysets that have not run. Retired records come last: an auditor may want them."""
    words, key = query.split()[:MOST_WORDS], name_key(query)
    start = match[1] if (match := _HASH.fullmatch(key)) else None
    if start:
        versions = BudgetVersion.objects.filter(pk__in=BudgetVersion.objects.filter(sha256__startswith=start))
        versions = versions.select_related("budget__measurand__method", "budget__measurand__matrix")
        yield Kind(
            "versions", Phrase("Budget versions"), versions.defer("canonical", "budget__live").order_by("pk"), _version
        )

    methods = Method.objects.filter(*(containing(word, "key", "title") for word in words))
    yield Kind("methods", Phrase("Methods"), methods.order_by("retired", _exact_first(key, "key"), "key"), _method)

    # "Lead in rice" is how a measurand is named, so the little words between its parts need not match.
    named = [word for place, word in enumerate(words) if word.lower() not in _joining() or place in (0, len(words) - 1)]
    measurands = Measurand.objects.filter(
        *(
            containing(word, "key")
            | Q(matrix__in=Matrix.objects.filter(containing(word, "key")))
            | (Q(method__in=Method.objects.filter(containing(word, "key"))) if len(named) > 1 else Q())
            for word in named
        )
    )
    measurands = measurands.select_related("method", "matrix")
    measurands = measurands.order_by("method__retired", "retired", _exact_first(key, "key"), "key", "pk")
    yield Kind("measurands", Phrase("Measurands"), measurands, _measurand)

    wanted = containing(query, "number", "sample_code", "customer") | (Q(sha256__startswith=start) if start else Q())
    reports = Report.objects.filter(wanted).defer("canonical")
    reports = reports.order_by("retired", _exact_first(query, "number", "sample_code"), "-pk")
    yield Kind("reports", Phrase("Samples and test reports"), reports, _report)

    taken = SamplingRecord.objects.filter(containing(query, "code", "samples")).select_related("plan")
    yield Kind("sampling", Phrase("Sampling records"), taken.order_by("retired", "-started_at", "-pk"), _sampling)

    runs = Run.objects.filter(containing(query, "batch")).select_related("method")
    yield Kind("runs", Phrase("Batches"), runs.order_by(_exact_first(query, "batch"), "-date", "-pk"), _run)

    with_sample = QCResult.objects.filter(containing(query, "sample"), sample__gt="")
    results = QCResult.objects.filter(pk__in=with_sample)
    results = results.select_related("run", "series__measurand__method", "series__measurand__matrix")
    yield Kind("controls", Phrase("Samples in QC results"), results.order_by("-run__date", "-pk"), _result)


def _joining() -> set[str]:
    return {"in", *(_("%(analyte)s in %(matrix)s") % {"analyte": "", "matrix": ""}).lower().split()}


def _version(version: BudgetVersion) -> Hit:
    measurand = version.budget.measurand
    about = [measurand.method, version.get_status_display(), f"{version.sha256[:16]}…"]
    return Hit(f"{measurand} · {version}", version.get_absolute_url(), about)


def _method(method: Method) -> Hit:
    return Hit(method.code, method.get_absolute_url(), [method.title], method.retired)


def _measurand(measurand: Measurand) -> Hit:
    return Hit(str(measurand), measurand.get_absolute_url(), [measurand.method, measurand.unit], measurand.is_closed)


def _report(report: Report) -> Hit:
    return Hit(str(report), report.get_absolute_url(), [report.customer, report.get_status_display()], report.retired)


def _sampling(record: SamplingRecord) -> Hit:
    return Hit(record.code, record.get_absolute_url(), [record.plan, record.started_at], record.is_closed)


def _run(run: Run) -> Hit:
    return Hit(run.batch, run.get_absolute_url(), [run.method, run.date, run.instrument, run.analyst], run.is_closed)


def _result(result: QCResult) -> Hit:
    measurand = result.series.measurand
    about = [measurand.method, measurand, result.run.date, result.text]
    return Hit(result.sample, result.get_absolute_url(), about, result.is_closed)
