"""A test report (ISO/IEC 17025, 7.8) as a document and as a workbook, from its content alone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from uncertainty.charts.conformity import conformity_chart
from uncertainty.phrases import Phrase, written_with
from uncertainty.reports.dates import moment_text
from uncertainty.reports.document import Block, Document, Facts, Figure, Heading, Notes, Paragraph, Table
from uncertainty.reports.letterhead import letterhead
from uncertainty.reports.spreadsheet import Worksheet, xlsx
from uncertainty.results.assessing import Outcome
from uncertainty.results.frozen import SAMPLE_LABELS, Content, findings_and_rest, run_as_read, sample_as_read

MOST_PICTURES = 8


@contextmanager
def as_written(content: Content) -> Iterator[None]:
    """A report keeps its own language and decimal mark, whoever reads it."""
    with translation.override(content["language"]), written_with(content["laboratory"]["decimal_mark"]):
        yield


def report_document(content: Content, sha256: str = "") -> Document:
    with as_written(content):
        laboratory, number = content["laboratory"], content.get("number", "")
        marks = [_("EXAMPLE") if content["is_example"] else "", "" if number else _("DRAFT: not a test report")]
        blocks = [
            *_amendment(content),
            Facts(_sample_facts(content)),
            *_results(content["results"]),
            *_rules(content["results"]),
            *_sampling_and_remarks(content),
            *_authorisation(content),
        ]
        return Document(
            title=_title(content),
            subtitle=f"{_('Sample')} {content['sample']['code']}",
            letterhead=letterhead(laboratory),
            footer=" · ".join(filter(None, [_title(content), sha256 and f"SHA-256 {sha256}"])),
            dated=_issued_at(content) or timezone.now(),
            paper=laboratory["paper"],
            mark=" · ".join(filter(None, marks)),
            blocks=blocks,
        )


def _title(content: Content) -> str:
    name = _("Amended test report") if content["replaces"] else _("Test report")
    return f"{name} {content.get('number', '')}".strip()


def _issued_at(content: Content) -> datetime | None:
    if "issued_at" not in content:
        return None
    return datetime.fromisoformat(content["issued_at"]).astimezone(ZoneInfo(content["laboratory"]["time_zone"]))


def _amendment(content: Content) -> list[Block]:
    if not (earlier := content["replaces"]):
        return []
    notice = Phrase("This report replaces report {number}. Reason: {reason}", **earlier)
    rows = [[what, was or "–", now or "–"] for what, was, now in earlier["changes"]]
    changes = Table([_("What changed"), _("Was"), _("Is now")], rows, widths=[2, 3, 3])
    unchanged = Paragraph(_("The description of the sample and its results are unchanged."))
    return [Paragraph(str(notice)), changes if rows else unchanged]


def _sample_facts(content: Content) -> list[tuple[str, str]]:
    methods = dict.fromkeys(
        str(Phrase("{code}, revision {revision}: {title}", **each["method"])) for each in content["results"]
    )
    sample = sample_as_read(content)
    facts = [(str(label), sample[key]) for key, label in SAMPLE_LABELS.items() if key != "sampling"]
    return [*facts, (_("Method"), "\n".join(methods))]


def _results(results: Sequence[Outcome]) -> list[Block]:
    if not results:
        return [Heading(_("Results")), Paragraph(_("All results are withdrawn."))]
    notes = dict.fromkeys(note for each in results for note in each["notes"])
    general = [note for note in notes if all(note in each["notes"] for each in results)]
    numbers = {note: number for number, note in enumerate((each for each in notes if each not in general), 1)}
    findings, rest = findings_and_rest(results)
    blocks: list[Block] = [Heading(_("Results"))]
    if findings:
        blocks.append(_table(findings, results, numbers))
    blocks += [Paragraph(" ".join(general))] if general else []
    blocks += [Notes([(str(number), note) for note, number in numbers.items()])] if numbers else []
    return blocks + ([Heading(rest_text(findings, rest), 2), _table(rest, results, numbers)] if rest else [])


def rest_text(findings: Sequence[Outcome], rest: Sequence[Outcome]) -> str:
    counts = {"count": len(rest), "total": len(findings) + len(rest)}
    return _("Analytes not quantified (%(count)s of %(total)s)") % counts


def _table(listed: Sequence[Outcome], results: Sequence[Outcome], numbers: dict[str, int]) -> Table:
    """Of some of the results. The rules' letters and the notes' numbers are those of the whole report."""
    has_several_methods = len({each["method"]["id"] for each in results}) > 1
    letters = _rule_letters(results)
    rows = []
    for outcome in listed:
        own = ", ".join(map(str, sorted(numbers[note] for note in outcome["notes"] if note in numbers)))
        method = outcome["method"]["code"] if has_several_methods else ""
        start = [outcome["analyte"], method, outcome["statement"]]
        for position, decided in enumerate(outcome["decisions"] or [None]):
            verdict = ["", "", ""]
            if decided:
                limits = f"{decided['limits']} ({letters[_basis(decided)]})"
                verdict = [limits, decided["label"], decided["probability"]]
            rows.append([*(["", "", ""] if position else start), *verdict, "" if position else own])
    headers = [_("Analyte"), _("Method"), _("Result"), _("Specification"), _("Decision")]
    headers += [_("Probability of conformity"), _("Notes")]
    table = Table(headers, rows, numeric=[2, 5], widths=[21, 13, 25, 27, 15, 18, 11], strong=[2, 4])
    return table.without_empty_columns()


def _basis(decided: Outcome) -> tuple[str, str]:
    return decided["specification"]["source"], decided["rule"]


def _rule_letters(results: Sequence[Outcome]) -> dict[tuple[str, str], str]:
    """A, B… for each source with its rule, then A2, B2…"""
    bases = dict.fromkeys(_basis(decided) for each in results for decided in each["decisions"])
    return {basis: chr(65 + n % 26) + (str(n // 26 + 1) if n >= 26 else "") for n, basis in enumerate(bases)}


def _rules(results: Sequence[Outcome]) -> list[Block]:
    if not (letters := _rule_letters(results)):
        return []
    rules = Notes([(letter, f"{source.rstrip('.')}. {rule}") for (source, rule), letter in letters.items()])
    pictured = [(each, decided) for each in results for decided in each["decisions"] if "interval" in decided]
    if len(pictured) > MOST_PICTURES:
        # A long report shows the results that do not conform, and then those that come nearest to it.
        pictured.sort(key=lambda pair: (pair[1]["decision"] == "pass", pair[1]["probability_pct"]))
    charts = (conformity_chart(each, decided, height=140) for each, decided in pictured[:MOST_PICTURES])
    return [Heading(_("Specifications and decision rules")), rules, *(Figure.of(chart) for chart in charts if chart)]


def _sampling_facts(content: Content) -> list[tuple[str, str]]:
    record, described = content["sampling_record"], content["sample"]["sampling"]
    facts = [(label, text) for label, text in record["facts"]] if record else []
    if record or described:
        return [*facts, (_("Sampling"), described)]
    said = _("The results apply to the sample as received.")
    if any(each.get("includes_sampling") for each in content["results"]):
        said = _(
            "The sampling is not described, so the results apply to the sample as received. Where U includes "
            "sampling, it holds for the lot or site only if the sample was taken as the method prescribes."
        )
    return [(_("Sampling"), said)]


def _sampling_and_remarks(content: Content) -> list[Block]:
    facts = [*_sampling_facts(content), (_("Remarks and deviations"), content["remarks"])]
    return [Heading(_("Sampling and remarks")), Facts(facts)]


def _authority(content: Content) -> list[tuple[str, str]]:
    issued_at = _issued_at(content)
    return [
        (_("Prepared by"), content["prepared_by"]),
        (_("Authorised by"), content.get("authorised_by", "")),
        (_("Issued"), moment_text(issued_at, content["laboratory"]["time_zone"]) if issued_at else ""),
    ]


def _scope() -> str:
    return _(
        "The results relate only to the items tested or sampled. "
        "This report may be reproduced only in full, unless the laboratory approves otherwise."
    )


def _authorisation(content: Content) -> list[Block]:
    closing = " ".join([_scope(), _("End of the report.")])
    return [Heading(_("Authorisation")), Facts(_authority(content)), Paragraph(closing)]


def report_workbook(content: Content, sha256: str = "") -> bytes:
    """The statements as printed, with the unrounded numbers beside them."""
    with as_written(content):
        document, earlier = report_document(content, sha256), content["replaces"]
        facts = [
            (_("Laboratory"), "\n".join([document.letterhead.name, *document.letterhead.lines])),
            (_("Replaces"), earlier and f"{earlier['number']}: {earlier['reason']}"),
            *_sample_facts(content),
            *_sampling_facts(content),
            (_("Remarks and deviations"), content["remarks"]),
            *_authority(content),
            ("SHA-256", sha256),
            (_("Scope"), _scope()),
        ]
        header = [_("Report"), _("Sample"), _("Analyte"), _("Method"), _("Result"), _("Unrounded value"), "U", "k"]
        header += [_("Interval from"), _("Interval up to"), _("Unit"), _("Specification"), _("Source"), _("Decision")]
        header += [_("Probability of conformity (per cent)"), _("Decision rule"), _("Notes"), _("As typed"), _("Run")]
        start = [" · ".join(filter(None, [content.get("number"), document.mark])), content["sample"]["code"]]
        rows = [start + _cells(each, decided) for each in content["results"] for decided in each["decisions"] or [{}]]
        sheets = [
            Worksheet(_("Results"), [*header, _("Budget version")], rows),
            Worksheet(_("Report"), [document.title, document.mark], [fact for fact in facts if fact[1]]),
        ]
        if earlier:
            sheets.append(Worksheet(_("What changed"), [_("What changed"), _("Was"), _("Is now")], earlier["changes"]))
        return xlsx(*sheets)


def _cells(outcome: Outcome, decided: Outcome) -> list[object]:
    spread, is_quantified = outcome.get("spread") or {}, outcome.get("status") == "quantified"
    interval = outcome.get("interval")
    return [
        outcome["analyte"],
        outcome["method"]["code"],
        outcome["statement"],
        outcome["value"] if is_quantified else None,
        None if interval else spread.get("U"),
        spread.get("k"),
        *(interval or (None, None)),
        outcome["unit"],
        decided.get("limits"),
        decided.get("specification", {}).get("source"),
        decided.get("label"),
        decided.get("probability_pct"),
        decided.get("rule"),
        " ".join(outcome["notes"]),
        f"{outcome['entered']['text']} {outcome['entered']['unit']}" if is_quantified else None,
        outcome["run"] and run_as_read(outcome["run"]),
        outcome.get("version") and outcome["version"]["sha256"],
    ]
