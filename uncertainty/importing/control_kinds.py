"""The kind of each control that an export holds, and the rows that are of none."""

from collections import defaultdict
from functools import partial
from typing import NamedTuple

from uncertainty.importing.answers import SKIP, Answers
from uncertainty.importing.control_names import Named, named
from uncertainty.models import Method, QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import Coded, Mask
from uncertainty.tables.exports.entries import Export
from uncertainty.tables.pooling import unlike_names

Kind = QCSeries.Kind
KINDS = (Kind.SPIKE, Kind.REFERENCE, Kind.IN_HOUSE, Kind.BLANK)
MOST_CONTROLS, _LABELS_LOOKED_AT = 100, 1_000
_CONTROLS = (Named.SPIKE, Named.CONTROL)
FILE_NAME = "imported_as"
"""The option in which a series keeps its name in the files, so that it can be renamed."""


class Control(NamedTuple):
    name: str
    kind: str
    """Empty while it is in doubt."""


class UnknownControls(Refusal):
    """The user has to say what these are, or to give the spikes among them a level."""

    controls: dict[str, Control]


def find_controls(
    method: Method, export: Export, answers: Answers, are_recoveries: bool
) -> tuple[dict[str, Control], Coded]:
    """By key, and each entry's key. Entries that are no controls are skipped."""
    names = export["control"].mapped(lambda name: name if isinstance(name, str) else "")
    keys = names.mapped(name_key)
    if len(keys.values) > MOST_CONTROLS:
        raise Refusal("the table names more than {count} controls", place="columns", count=MOST_CONTROLS)
    spelling = {name_key(name): name for name in reversed(names.values)}
    has_level, has_reference = export["level"].where(bool), export["reference"].where(bool)
    stored = _stored_kinds(method) if any(keys.values) else {}
    is_any_plain = has_level.any() or has_reference.any() or any(named(key) in _CONTROLS for key in keys.values)
    plain = Kind.SPIKE if are_recoveries or answers.level else Kind.IN_HOUSE
    controls = {}
    for code, key in enumerate(keys.values):
        own = keys.codes == code
        kind = _by_name_and_cells(said := named(key), has_level[own].any(), has_reference[own].any())
        if said is Named.DOUBTFUL and kind != Kind.REFERENCE and len(keys.values) > 1:
            kind = ""
        if key in stored and kind in (None, "", SKIP):
            kind = stored[key]
        elif kind is None and not key and len(keys.values) > 1:
            kind = SKIP  # a LIMS names only its controls, and leaves the cell empty for routine samples
        elif kind is None:
            # Beside plain controls, another name may well be the routine samples'.
            kind = "" if key and is_any_plain and len(keys.values) > 1 and not said else plain
        controls[key] = Control(spelling[key], answers.controls.get(key, str(kind)))
    _require_kinds(controls, answers.level is not None or "level" in export.values)
    for code, key in enumerate(keys.values):
        if controls[key].kind == SKIP:
            export.skip(keys.codes == code, partial(_skipped, spelling[key]))
    if "control" not in export.values and controls[""].kind not in (Kind.BLANK, SKIP):
        _skip_calibrators(export, has_level, has_reference, controls[""].kind == Kind.SPIKE)
        # Spiked samples are often named after their matrices.
        if controls[""].kind != Kind.SPIKE or len(export["matrix"].values) == 1:
            _note_unlike_samples(export)
    return controls, keys


def _by_name_and_cells(name: Named | None, has_level: bool, has_reference: bool) -> str | None:
    """None where neither tells. Empty where they disagree: a blank may be spiked, or its level only filled down."""
    if name is Named.CALIBRATOR:
        return "" if has_reference else SKIP
    if name in (Named.SAMPLE, Named.UNSPIKED):
        return "" if has_level or has_reference else SKIP
    if name is Named.BLANK:
        return "" if has_level else Kind.BLANK
    if has_level or (name is Named.SPIKE and not has_reference):
        return Kind.SPIKE
    return Kind.REFERENCE if has_reference else None


def _require_kinds(controls: dict[str, Control], has_levels: bool) -> None:
    if names := [each.name for each in controls.values() if not each.kind]:
        doubt = UnknownControls(
            "it is unclear whether these are controls, and of what kind: {names}", place="kinds", names=names[:10]
        )
    elif not has_levels and any(each.kind == Kind.SPIKE for each in controls.values()):
        doubt = UnknownControls(
            "the table has no column of spike levels; say which it is, or state the level", place="level"
        )
    else:
        return
    doubt.controls = controls
    raise doubt


def _stored_kinds(method: Method) -> dict[str, str]:
    """By a control's name. An instrument's file has none of the reference values that were typed for its series."""
    kinds = defaultdict(set)
    series = QCSeries.objects.filter(measurand__method=method.pk, retired=False, kind__in=KINDS)
    for name, options, kind in series.values_list("name", "options", "kind"):
        for key in {name_key(name), options.get(FILE_NAME)} - {"", None}:
            kinds[key].add(kind)
    return {key: found.pop() for key, found in kinds.items() if len(found) == 1}


def _skip_calibrators(export: Export, has_level: Mask, has_reference: Mask, are_spikes: bool) -> None:
    """An instrument lists them, and blanks, among its controls. Where all rows are such, they are the control."""
    if "sample" not in export.values:
        return
    said = export["sample"].mapped(lambda label: named(label) if isinstance(label, str) else None)
    blanks = said.where(lambda each: each in (Named.BLANK, Named.UNSPIKED)) & ~has_reference
    if (blanks & has_level).any() and not blanks.all():
        raise Refusal(
            "“{name}” has a spike level, but may be a blank; say that the column “{column}” holds the control, "
            "or that it is not used",
            place="columns",
            name=export["sample"].take(blanks & has_level).values[0],
            column=str(export.headings["sample"][0]),
        )
    others = (said.where(lambda each: each is Named.CALIBRATOR) & ~has_reference) | (blanks & ~has_level)
    if others.any() and (not others.all() or (are_spikes and blanks.all())):
        names = export["sample"].take(others).values
        export.skip(others, partial(_skipped, ", ".join(names[:5]) + "…" * (len(names) > 5)))


def _skipped(name: str, count: int, rows: str) -> Phrase:
    if not name:
        return Phrase(
            "Results that name no control were skipped ({count}), in these rows: {rows}.", count=count, rows=rows
        )
    return Phrase(
        "Results of “{name}” were skipped as no control ({count}), in these rows: {rows}.",
        name=name,
        count=count,
        rows=rows,
    )


def _note_unlike_samples(export: Export) -> None:
    """An instrument lists blanks, controls and samples under one header."""
    labels = [
        each for each in export["sample"].take(export.is_open).values[:_LABELS_LOOKED_AT] if isinstance(each, str)
    ]
    unlike = unlike_names(labels)
    if len(unlike) > 1:
        export.notes.append(
            Phrase(
                "All rows are taken as one control, although the column “{column}” has unlike names: {names}. "
                "If they are different materials, say that this column holds the control.",
                column=str(export.headings["sample"][0]),
                names=unlike[:5],
            )
        )
