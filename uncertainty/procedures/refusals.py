"""Turning pydantic's complaints into translatable refusals that name the place and the cause."""

import json
from typing import Any

from pydantic import ValidationError

from uncertainty.phrases import Phrase, Refusal


def refusal_from(error: ValidationError) -> Refusal:
    details = error.errors(include_url=False)
    # A misspelt name also makes the right one missing; the misspelling is the more useful half.
    detail = next((each for each in details if each["type"] == "extra_forbidden"), details[0])
    place, context = detail["loc"], detail.get("ctx", {})
    if isinstance(inner := context.get("error"), Refusal):
        inner.place = (*place, *inner.place)
        return inner
    refusal = _cause(detail["type"], _quoted(detail["input"]), context) or Refusal("{text}", text=detail["msg"])
    refusal.place = place
    return refusal


def _quoted(value: Any) -> str:
    text = f"'{value}'" if isinstance(value, str) else json.dumps(value, default=str, ensure_ascii=False)
    return text if len(text) <= 60 else text[:59] + "…"


def _cause(kind: str, given: str, context: dict[str, Any]) -> Refusal | None:
    limit = next(iter(context.values()), None)
    causes = {
        "missing": Refusal("this input is required"),
        "extra_forbidden": Refusal("there is no input of this name"),
        "float_type": Refusal("{given} is not a number", given=given),
        "finite_number": Refusal("{given} is not a finite number", given=given),
        "int_type": Refusal("{given} is not a whole number", given=given),
        "bool_type": Refusal("{given} is neither true nor false", given=given),
        "string_type": Refusal("{given} is not text", given=given),
        "list_type": Refusal("{given} is not a list", given=given),
        "model_type": Refusal("{given} is not a set of named inputs", given=given),
        "literal_error": Refusal("{given} is not one of {known}", given=given, known=limit),
        "greater_than": Refusal("{given} must be above {limit:typed}", given=given, limit=limit),
        "greater_than_equal": Refusal("{given} must be at least {limit:typed}", given=given, limit=limit),
        "less_than": Refusal("{given} must be below {limit:typed}", given=given, limit=limit),
        "less_than_equal": Refusal("{given} must be at most {limit:typed}", given=given, limit=limit),
        "too_short": Refusal("at least {count} values are needed", count=context.get("min_length")),
        "too_long": Refusal("at most {count} values are allowed", count=context.get("max_length")),
        "string_too_long": Refusal("at most {count} characters are allowed", count=context.get("max_length")),
    }
    return causes.get(kind)


def _position(container: str | int, depth: int, number: int) -> Phrase:
    levels = {
        "groups": [Phrase("group {number}", number=number)],
        "rounds": [Phrase("round {number}", number=number)],
        "components": [Phrase("component {number}", number=number)],
        "pairs": [Phrase("pair {number}", number=number)],
        "inputs": [Phrase("input {number}", number=number)],
        "targets": [Phrase("target {number}", number=number), Phrase("sample {number}", number=number)],
    }.get(str(container), [])
    return levels[depth] if depth < len(levels) else Phrase("value {number}", number=number)


def describe(refusal: Refusal) -> str:
    """For example: groups, group 2, value 1: 'abc' is not a number."""
    words: list[str] = []
    container: str | int = ""
    depth = 0
    for step in refusal.place:
        if isinstance(step, int):
            words.append(str(_position(container, depth, step + 1)))
            depth += 1
        else:
            words.append(step[:80])
            container, depth = step, 0
    return f"{', '.join(words)}: {refusal}" if words else str(refusal)
