"""What a user says about a file, and what of it is remembered for the method."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from uncertainty.models import Method

KEEP, REPLACE, ADD = "keep", "replace", "add"
"""What to do about a value that differs from the stored one."""
SKIP = "skip"
"""In place of a kind of control."""
AMOUNTS, RECOVERIES, FRACTIONS = "amounts", "recoveries", "fractions"
"""What the results are: in the measurand's unit, or recoveries as 95 or as 0.95."""
_IN_DOUBT = ("decimal_mark", "date_order", "results")
_ALWAYS = ("columns", "controls", "same_as", "spike_u_pct", "robust")
_IF_SHOWN = ("analyte", "matrix", "unit", "level")
"""They stand in for what a file does not say, so they are carried over only to a preview, where they are seen."""


@dataclass(frozen=True)
class Answers:
    sheet: str = ""
    encoding: str = ""
    decimal_mark: str = ""
    date_order: str = ""
    results: str = ""
    earlier: dict[str, str] = field(default_factory=dict)
    """The last answers to those three, for a file that leaves them in doubt again."""
    columns: dict[str, str] = field(default_factory=dict)
    """Roles, by the keys of the headings."""
    analyte: str = ""
    matrix: str = ""
    unit: str = ""
    level: float | None = None
    """These four are for rows that give none. The level is in the row's unit."""
    controls: dict[str, str] = field(default_factory=dict)
    """Kinds of series, by the keys of the controls' names. The empty key is for rows that name none."""
    groups: dict[str, str] = field(default_factory=dict)
    """Names of groups, by the keys of matrices. The empty key is for all that have no group."""
    same_as: dict[str, str] = field(default_factory=dict)
    """Analytes' names, by the keys of their other spellings."""
    robust: bool = False
    spike_u_pct: float | None = None
    conflicts: str = ""
    leave_out: bool = False

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Answers":
        return cls(**{each.name: stored[each.name] for each in fields(cls) if each.name in stored})

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def shaping(self) -> "Answers":
        """Without those that change nothing in a preview."""
        return replace(self, spike_u_pct=None, conflicts="", leave_out=False)


def remembered(method: Method, kind: str, previewed: bool) -> Answers:
    stored = method.import_settings.get(kind, {})
    names = (*_ALWAYS, *_IF_SHOWN, "earlier") if previewed else _ALWAYS
    return Answers.from_json({name: stored[name] for name in names if name in stored})


def to_remember(method: Method, kind: str, answers: Answers) -> dict[str, Any]:
    """The method's settings after this import."""
    stored, given = method.import_settings.get(kind, {}), answers.to_json()
    kept = {name: given[name] for name in (*_ALWAYS, *_IF_SHOWN)}
    kept["columns"] = {key: role for key, role in answers.columns.items() if not key.startswith("#")}
    kept["controls"] = {key: control for key, control in answers.controls.items() if key}
    kept["earlier"] = stored.get("earlier", {}) | {n: given[n] for n in _IN_DOUBT if given[n]}
    return method.import_settings | {kind: {name: value for name, value in kept.items() if value is not None}}
