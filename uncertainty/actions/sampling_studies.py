"""What is done with a sampling study: choosing its method, and drawing its map."""

from uncertainty.actions.change import Actor, change
from uncertainty.actions.studies import fill_study, save_study
from uncertainty.budgeting.sampling_map import MapBasis
from uncertainty.models import Laboratory, Study
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.sampling import MAP, METHODS, target_names

MAP_DIGITS = 6
"""Enough to class by, and few enough to read in the map's form."""


def choose_method(actor: Actor, study: Study, method: str, reason: str) -> Study:
    """With no method, the study follows the recommendation, also when its data change."""
    if method and not study.result[method]:
        raise Refusal("these data do not allow {method}", place="method", method=METHODS[method])
    if method and not reason.strip():
        raise Refusal("say why this method suits the data", place="reason")
    kept = {key: value for key, value in study.choices.items() if key not in ("method", "method_reason")}
    study.choices = kept | ({"method": method, "method_reason": reason} if method else {})
    with change(actor) as current:
        return current.update(study, reason)


def draw_map(
    actor: Actor, study: Study, basis: MapBasis, threshold: float, correct: bool = False, **options: object
) -> Study:
    """A study of its own that starts with these targets, so that those sampled only once can be added."""
    unit, factor = study.measurand.unit, (basis.correction_factor if correct else None)
    sites = study.inputs.get("sites") or [{}] * study.result["n_targets"]
    table = [
        [name, float(f"{mean * (factor or 1):.12g}"), site.get("x"), site.get("y")]
        for name, mean, site in zip(target_names(study.inputs), study.result["target_means"], sites, strict=True)
    ]
    notes = [
        Phrase("As drawn from “{study}”: each target's result is the mean of its values there.", study=study.title),
        *([Phrase("They are corrected for recovery (factor {factor:4}).", factor=factor)] if factor else []),
        basis.origin,
        Phrase("It is the U of one sample, with no credit for the duplicates."),
    ]
    drawn = Study(
        measurand=study.measurand,
        procedure=MAP,
        title=str(Phrase("Map against {threshold:typed} {unit}", threshold=threshold, unit=unit)),
        date=Laboratory.current().today(),
        author=actor.name,
        notes=" ".join(map(str, notes)),
        sampling_plan=study.sampling_plan,
        drawn_from=study,
        choices={"drawn_at": {"edition": study.edition, "version": basis.version and basis.version.pk}},
    )
    uncertainty = {name: float(f"{value:.{MAP_DIGITS}g}") for name, value in basis.inputs.items()}
    fill_study(drawn, table, {"threshold": threshold, **uncertainty, **options}, unit)
    return save_study(actor, drawn, str(study.matrix or ""))
