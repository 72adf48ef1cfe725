"""Words for the codes that records store where their model declares no choices, for the history."""

from collections.abc import Mapping

from django.conf import settings

from uncertainty.budgeting import routes
from uncertainty.budgeting.checks import UNCORRECTED
from uncertainty.budgeting.estimate import Effect
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.predicted import THOMPSON
from uncertainty.budgeting.stated import COVERS
from uncertainty.importing.controls import FILE_NAME
from uncertainty.models import AuditEvent, Category, Study
from uncertainty.phrases import Phrase
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.entry import Option
from uncertainty.procedures.sampling import METHODS
from uncertainty.results.deciding import DEFAULT_UNSUPPORTED
from uncertainty.results.stating import BELOW_LOD, BELOW_LOQ, NO_BUDGET, OUTSIDE_RANGE
from uncertainty.tables import samples

_SCALES = {
    routes.RELATIVE: Phrase("relative"),
    routes.ABSOLUTE: Phrase("absolute"),
    routes.FUNCTION: Phrase("both, as a function of the level"),
}
_EFFECTS = {each.value: COVERS[each.value][0] for each in (Effect.PREPARATION, Effect.SUBSAMPLING, Effect.MATRIX)}
_KEYS: dict[str, Mapping[str, Option]] = {
    "budget.options": {
        "scale": Option(Phrase("How precision depends on the level"), choices=_SCALES),
        "shown_at": Option(Phrase("Show U at the level")),
        "bias": Option(Phrase("Significant bias"), choices={UNCORRECTED: Phrase("results are reported uncorrected")}),
        "s_r": Option(Phrase("Repeatability s_r")),
        "s_R": Option(Phrase("Reproducibility s_R")),
        "published_scale": Option(Phrase("Published precision"), choices=_SCALES),
        "labs": Option(Phrase("Laboratories in the trial")),
        "reference": Option(Phrase("Where they are published")),
        "covered": Option(Phrase("The trial also covered"), choices=_EFFECTS),
        "scope_argument": Option(Phrase("Why the published precision holds for this measurand")),
        "base_budget": Option(Phrase("Id of the base method's budget")),
        "function": Option(
            Phrase("Function"), choices={routes.HORWITZ: Phrase("Horwitz"), THOMPSON: Phrase("Thompson")}
        ),
    },
    "component.options": {
        "covers": Option(Phrase("What it covers"), choices={key: title for key, (title, _) in COVERS.items()})
    },
    "qcseries.options": {FILE_NAME: Option(Phrase("Its name in imported files"))},
    "reportedresult.inputs": {
        "below": Option(Phrase("Below"), choices={BELOW_LOD: Phrase("LOD"), BELOW_LOQ: Phrase("LOQ")}),
        "mean_of": Option(samples.MEAN_OF.label),
        "samples": Option(samples.SAMPLES.label),
        "equation": Option(samples.INPUTS.label),
        "version": Option(Phrase("Id of the budget version that it keeps")),
    },
}
_CHOSEN_LATER = {
    "method": Option(Phrase("Method"), choices=METHODS),
    "method_reason": Option(Phrase("Reason")),
    "drawn_at": Option(Phrase("Edition of the study, and budget version, that it was drawn from")),
}
"""A study's choices that its form does not ask for."""
_HOLDS = {
    NO_BUDGET: Phrase("No approved budget"),
    OUTSIDE_RANGE: Phrase("Outside the budget's range"),
    DEFAULT_UNSUPPORTED: Phrase("Default of 50 % without support"),
    "failed_control": Phrase("Failed control"),
    "open_event": Phrase("Open QC event"),
    "void": Phrase("Void run"),
    "run_withdrawn": Phrase("Withdrawn run"),
}


def named_keys(event: AuditEvent, field: str) -> Mapping[str, Option]:
    """Of a field that holds a mapping."""
    if event.kind == "study":
        return _of_study(event, field)
    if field == "negligible":
        return {each.value: Option(Phrase("Negligible, {source}", source=str(each.label))) for each in Category}
    return _KEYS.get(f"{event.kind}.{field}", {})


def named_values(event: AuditEvent, field: str) -> Mapping[str, object]:
    match event.kind, field:
        case "budget", "route":
            return {key: route.title for key, route in routes.ROUTES.items()}
        case "component", "kind":
            return {key: kind.title for key, kind in KINDS.items()}
        case "study", "procedure":
            return {name: procedure.title for name, procedure in CATALOGUE.items()}
        case "report", "language":
            return dict(settings.LANGUAGES)
        case "reportedresult", "released":
            # A hold's code may end in a particular, such as the id of its QC event.
            codes = (*event.before.get(field, ()), *event.after.get(field, ()))
            return {code: _HOLDS[kind] for code in codes if (kind := code.partition(":")[0]) in _HOLDS}
    return {}


def _of_study(event: AuditEvent, field: str) -> Mapping[str, Option]:
    """Only the event that created a study names its procedure."""
    stored = Study.objects.filter(pk=event.record_id).values_list("procedure", flat=True)
    if (procedure := CATALOGUE.get(event.after.get("procedure") or stored.first() or "")) is None:
        return {}
    if field == "inputs":
        return {"unit": Option(Phrase("Unit")), **procedure.options}
    design = Option(Phrase("Experiment"), choices={name: each.title for name, each in procedure.designs.items()})
    return {**_CHOSEN_LATER, procedure.design_key: design, **procedure.choices}
