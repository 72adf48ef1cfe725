"""A budget's figures in words, the same on screen and on paper."""

from collections.abc import Sequence
from typing import Any

from uncertainty.budgeting.content import Content
from uncertainty.phrases import Phrase, as_typed, figure
from uncertainty.reports.dates import day_text


def sentence(text: object) -> str:
    """A refusal or a clause, as a sentence of its own."""
    words = str(text)
    return words[:1].upper() + words[1:] + ("" if words.endswith((".", "?")) else ".")


def dof_text(dof: float | None) -> str:
    if dof is None:
        return "∞"
    return as_typed(round(dof, 1))


def range_text(levels: Sequence[float | None], unit: str) -> str:
    low, high = levels
    if low is None and high is None:
        return str(Phrase("not stated"))
    if high is None:
        return str(Phrase("from {low:typed} {unit}", low=low, unit=unit))
    if low is None:
        return str(Phrase("up to {high:typed} {unit}", high=high, unit=unit))
    return str(Phrase("{low:typed} to {high:typed} {unit}", low=low, high=high, unit=unit))


def expanded_text(content: Content) -> str:
    """U with its unit, and with its level where it depends on one."""
    result, unit = content.get("result"), content.get("measurand", {}).get("unit")
    if not result:
        return "–"
    if result.get("headline"):
        return str(Phrase.from_json(result["headline"]))
    if result.get("factor"):
        return f"×/ {figure(result['factor'])}"
    if result["form"] == "relative":
        return f"{figure(result['U_pct'])} %"
    if result["form"] == "absolute":
        return f"{figure(result['U'])} {unit}"
    return str(Phrase("{U} {unit} at {level} {unit}", U=result["U"], level=result["level"], unit=unit))


def approved_text(digest: Content) -> str:
    """A version's U, from its digest."""
    return expanded_text({"result": digest["result"], "measurand": {"unit": digest["unit"]}})


def own_text(content: Content) -> str:
    """Beside the default: the laboratory's own U."""
    if not (own := content.get("own")):
        return ""
    return str(Phrase("The laboratory's own U is {U}.", U=expanded_text(content | {"result": own})))


def standard_text(component: dict[str, Any], unit: str) -> str:
    """A component's or a result's standard uncertainty, in each form that it has."""
    forms = [
        f"{figure(component[key])} {name}"
        for key, name in (("u", unit), ("u_pct", "%"))
        if component.get(key) is not None
    ]
    return " = ".join(forms) or "–"


def combination(content: Content) -> list[Phrase]:
    """The step from the components to U, with the numbers filled in."""
    result, unit = content["result"], content["measurand"]["unit"]
    key, shown_unit = ("u_pct", "%") if result["form"] == "relative" or result.get("by_level") else ("u", unit)
    terms = [Phrase("{u}²", u=each[key]) for each in content["components"] if each.get("share_pct") is not None]
    steps = [
        Phrase("u = √({terms: + }) = {u} {unit}", terms=terms, u=result[key], unit=shown_unit),
        Phrase("Effective degrees of freedom (Welch–Satterthwaite): {dof}", dof=dof_text(result["dof"])),
        Phrase(
            "U = k × u = {k:typed} × {u:4} = {U} {unit}",
            k=round(result["k"], 2),
            u=result[key],
            U=result[key.replace("u", "U", 1)],
            unit=shown_unit,
        ),
    ]
    if result.get("factor"):
        steps.append(
            Phrase(
                "As a factor: exp(U / 100 %) = exp({U}) = {factor}", U=result["U_pct"] / 100, factor=result["factor"]
            )
        )
    if result.get("by_level"):
        steps.insert(0, Phrase("At {level} {unit}:", level=result["level"], unit=unit))
    elif result["form"] == "mixed":
        at_level = Phrase(
            "At a level x: u(x) = √(({absolute} {unit})² + ({relative} % × x)²). Below, x = {level} {unit}.",
            absolute=result["absolute_part"],
            relative=result["relative_part_pct"],
            level=result["level"],
            unit=unit,
        )
        steps.insert(0, at_level)
    return steps


def source_text(source: dict[str, Any]) -> str:
    """How much data a QC component rests on, and what was left out."""
    if source["type"] != "series":
        return ""
    parts = [Phrase("results: {n}, runs: {runs}", n=source["n"], runs=source["runs"])]
    if source["dates"]:
        parts.append(Phrase("{first} to {last}", first=day_text(source["dates"][0]), last=day_text(source["dates"][1])))
    parts.append(Phrase("period: {period}", period=Phrase.from_json(source["period"])))
    counts = {
        "excluded": Phrase("excluded: {count}", count=source["excluded"]),
        "censored": Phrase("censored and left out: {count}", count=source["censored"]),
        "counted_at_limit": Phrase("counted at their limit: {count}", count=source["counted_at_limit"]),
    }
    return "; ".join(map(str, parts + [words for key, words in counts.items() if source[key]]))
