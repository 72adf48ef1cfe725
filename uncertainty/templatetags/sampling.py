"""Arranging the results of sampling studies for their templates."""

from typing import Any

from django import template

from uncertainty.phrases import Phrase, figure
from uncertainty.procedures.sampling import CLASS_NAMES, METHODS, method_in_use, target_names

register = template.Library()
Json = dict[str, Any]


@register.simple_tag
def sampling_methods(result: Json, choices: Json) -> Json:
    """The four methods side by side, and among them the one in use and the one recommended."""
    used = method_in_use(result, choices)
    methods = {
        key: {"key": key, "name": name, "found": result[key], "is_used": key == used} for key, name in METHODS.items()
    }
    return {"all": list(methods.values()), "used": methods[used], "recommended": methods[result["recommended"]]}


@register.filter
def target_name(inputs: Json, index: int) -> str:
    return target_names(inputs)[index]


@register.filter
def class_name(verdict: str) -> str:
    return str(CLASS_NAMES[verdict])


@register.filter
def class_shares(result: Json) -> list[tuple[str, int, float]]:
    return [(str(name), result["counts"][key], result["shares_pct"][key]) for key, name in CLASS_NAMES.items()]


@register.filter
def pct(value: float | None) -> str:
    """With its sign, which a translated sentence then need not hold."""
    return "–" if value is None else f"{figure(value)} %"


@register.filter
def side_by_side(result: Json, unit: str) -> list[tuple[Phrase, list[str]]]:
    """Each figure's label, and its value by each method."""
    columns = [result[key] or {} for key in METHODS]

    def plain(name: str, digits: int = 3) -> list[str]:
        return [figure(found.get(name, found.get(f"geometric_{name}")), digits) for found in columns]

    def expanded(stage: str) -> list[str]:
        factors = [found.get(f"factor_{stage}") for found in columns]
        return [
            f"×/ {figure(factor)}" if factor else pct(found.get(f"U_{stage}_pct"))
            for found, factor in zip(columns, factors, strict=True)
        ]

    def share(index: int) -> list[str]:
        return [pct(found["shares_pct"][index] if found.get("shares_pct") else None) for found in columns]

    return [
        (Phrase("Mean ({unit})", unit=unit), plain("mean", 4)),
        (Phrase("u(analysis) ({unit})", unit=unit), plain("s_analysis")),
        (Phrase("u(sampling) ({unit})", unit=unit), plain("s_sampling")),
        (Phrase("u(measurement) ({unit})", unit=unit), plain("s_measurement")),
        (Phrase("s between targets ({unit})", unit=unit), plain("s_between")),
        (Phrase("s in all ({unit})", unit=unit), plain("s_total")),
        (Phrase("U(analysis)"), expanded("analysis")),
        (Phrase("U(sampling)"), expanded("sampling")),
        (Phrase("U(measurement)"), expanded("measurement")),
        (Phrase("Sampling, of the measurement variance"), [pct(found.get("sampling_share_pct")) for found in columns]),
        (Phrase("Between targets, of the total variance"), share(0)),
        (Phrase("Sampling, of the total variance"), share(1)),
        (Phrase("Analysis, of the total variance"), share(2)),
        (Phrase("Degrees of freedom of u(measurement)"), plain("dof")),
    ]
