"""Each category of sources: covered by a named component, argued to be negligible, or open."""

from typing import Any

from uncertainty.budgeting.estimate import Effect
from uncertainty.budgeting.routes import DEFAULT
from uncertainty.budgeting.totals import Content
from uncertainty.models import Category, Measurand, Method
from uncertainty.phrases import Phrase, verbatim

COVERED, NEGLIGIBLE, NOT_APPLICABLE, OPEN = "covered", "negligible", "not_applicable", "open"

MEANINGS = {
    Category.SAMPLING: Phrase("Taking the sample from the lot or site."),
    Category.STORAGE: Phrase("Loss or change of the analyte before it is analysed."),
    Category.SUBSAMPLING: Phrase("Taking the test portion from the laboratory sample."),
    Category.CONDITIONS: Phrase("Days, analysts, instruments, reagents and calibrations."),
    Category.PROCEDURE: Phrase("Extraction, clean-up and the measurement itself."),
    Category.COMPUTATION: Phrase("The calibration model, integration and rounding."),
    Category.BIAS: Phrase("Systematic error of the method and of the laboratory."),
    Category.DEFINITION: Phrase("What is meant: the species, the part of the sample, wet or dry basis."),
}
_CATEGORIES_OF = {
    Effect.SAMPLING: [Category.SAMPLING],
    Effect.SUBSAMPLING: [Category.SUBSAMPLING],
    Effect.BETWEEN_RUN: [Category.CONDITIONS],
    Effect.REPEATABILITY: [Category.PROCEDURE],
    # A reference goes through the same calibration and arithmetic as a sample, so their errors show as bias.
    Effect.BIAS: [Category.BIAS, Category.COMPUTATION],
    Effect.LABORATORY: [Category.BIAS, Category.COMPUTATION],
}
_IN_THE_DEFAULT = [Category.CONDITIONS, Category.PROCEDURE, Category.COMPUTATION, Category.BIAS]


def _categories(component: Content) -> set[str]:
    if component.get("problem") or (component.get("evidence_only") and not component.get("effects")):
        return set()
    if "symbol" in component and component.get("u") == 0:  # an equation's exact input holds no uncertainty
        return set()
    if component.get("kind") == DEFAULT:
        return set(_IN_THE_DEFAULT)
    implied = [category for effect in component.get("effects", ()) for category in _CATEGORIES_OF.get(effect, ())]
    return {component.get("category", Category.PROCEDURE), *implied}


def _self_evident(category: Category, content: Content) -> Phrase | None:
    if category == Category.SAMPLING and content["measurand"]["refers_to"] == Measurand.RefersTo.SAMPLE:
        return Phrase("Results refer to the laboratory sample, so sampling is no part of them.")
    if category == Category.DEFINITION and content["method"]["nature"] == Method.Nature.EMPIRICAL:
        return Phrase("The method is empirical: it defines the measurand.")
    return None


def sources_of(content: Content) -> list[dict[str, Any]]:
    """A version keeps the list as it was when it was frozen."""
    if "sources" in content:
        return list(content["sources"])
    covering = [(each["name"], _categories(each)) for each in content["components"]]
    found = []
    for category in Category:
        names = [name for name, categories in covering if category in categories]
        own = content.get("negligible", {}).get(category)
        argument = None if names else verbatim(own) if own else _self_evident(category, content)
        state = COVERED if names else NEGLIGIBLE if own else NOT_APPLICABLE if argument else OPEN
        found.append(
            {
                "category": str(category),
                "state": state,
                "components": names,
                "argument": argument and argument.to_json(),
            }
        )
    return found


def open_categories(content: Content) -> list[str]:
    return [str(Category(each["category"]).label) for each in sources_of(content) if each["state"] == OPEN]


def arguable(content: Content) -> list[Category]:
    """The categories that need the user's argument, or have it."""
    return [Category(each["category"]) for each in sources_of(content | {"negligible": {}}) if each["state"] == OPEN]
