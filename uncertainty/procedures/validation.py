"""Running the packaged reference cases through the installed code (ISO/IEC 17025, 7.11)."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from uncertainty.phrases import Phrase
from uncertainty.procedures.answering import answer
from uncertainty.progress import Progress, unwatched

CASES = Path(__file__).parents[1] / "cases"
TOLERANCE, ZERO = 1e-6, 1e-9
MISSING = "∅"
Case = dict[str, Any]


@dataclass(frozen=True)
class Comparison:
    """One output of a case. `within` is absolute, and None where the two have to be equal."""

    quantity: str
    expected: Any
    found: Any
    within: float | None = None
    printed: str = ""
    """As its source prints it."""

    @property
    def holds(self) -> bool:
        if self.within is None:
            return type(self.found) is type(self.expected) and self.found == self.expected
        return _is_number(self.found) and abs(self.found - self.expected) <= self.within


@dataclass(frozen=True)
class Verdict:
    case: Case
    comparisons: list[Comparison]

    @property
    def holds(self) -> bool:
        return bool(self.comparisons) and all(comparison.holds for comparison in self.comparisons)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def packaged_cases() -> list[Case]:
    return [case for path in sorted(CASES.glob("*.json")) for case in json.loads(path.read_text(encoding="utf-8"))]


def validate(progress: Progress = unwatched) -> list[Verdict]:
    cases, verdicts = packaged_cases(), []
    for done, case in enumerate(cases):
        progress(done / len(cases), Phrase("Running the reference cases"))
        verdicts.append(run_case(case))
    return verdicts


def run_case(case: Case) -> Verdict:
    table = (CASES / "tables" / Path(case["data"]).name).read_bytes() if "data" in case else None
    try:
        given = answer({"procedure": case["procedure"], "input": case["input"]}, table)
    except Exception as error:  # a broken installation has to fail its case, not end the report
        return Verdict(case, [Comparison("error", None, repr(error))])
    return judge(case, given)


def judge(case: Case, given: dict[str, Any]) -> Verdict:
    refusal = given.get("error", {}).get("message")
    if case.get("refused"):
        return Verdict(case, [Comparison("refused", True, bool(refusal))])
    if refusal:
        return Verdict(case, [Comparison("error", None, refusal)])
    comparisons = []
    for path, expected in case["expect"].items():
        printed = case.get("printed", {}).get(path, "")
        comparisons += _compared(path, expected, _at(given["result"], path), case.get("tolerance", TOLERANCE), printed)
    codes = {warning["code"] for warning in given["warnings"]}
    for key, wanted in (("warnings", True), ("no_warnings", False)):
        comparisons += [Comparison(f"warning {code}", wanted, code in codes) for code in case.get(key, [])]
    return Verdict(case, comparisons)


def _at(result: Any, path: str) -> Any:
    try:
        for step in path.split("."):
            result = result[int(step)] if isinstance(result, list) else result[step]
    except (LookupError, TypeError, ValueError):
        return MISSING
    return result


def _compared(path: str, expected: Any, found: Any, tolerance: float, printed: Any) -> list[Comparison]:
    if isinstance(expected, list) and expected and isinstance(found, list) and len(found) == len(expected):
        texts = printed if isinstance(printed, list) else [printed, *[""] * len(expected)]
        return [
            each
            for index, pair in enumerate(zip(expected, found, strict=True))
            for each in _compared(f"{path}.{index}", *pair, tolerance, texts[index])
        ]
    if isinstance(expected, dict):
        return [Comparison(path, expected["value"], found, expected["within"], str(printed))]
    within = (tolerance * abs(expected) if abs(expected) > 1e-12 else ZERO) if _is_number(expected) else None
    return [Comparison(path, expected, found, within, str(printed))]
