"""The kinds of component: what each draws on, and how it is estimated."""

from collections.abc import Callable
from dataclasses import dataclass

from uncertainty.budgeting import bias, qc_precision, stated, study_precision
from uncertainty.budgeting.estimate import Estimate
from uncertainty.budgeting.evidence import Evidence
from uncertainty.models import Category, Component, QCSeries, Study
from uncertainty.phrases import Phrase

STATED = "stated"
Control = QCSeries.Kind


@dataclass(frozen=True)
class Kind:
    key: str
    """Stored in components and frozen versions, so it never changes."""
    title: Phrase
    category: Category
    estimate: Callable[[Component, Evidence], Estimate]
    """Raises `Refusal` where the data do not allow one."""
    series_kinds: tuple[str, ...] = ()
    procedure: str | None = None
    has_scale: bool = False
    """Whether the user may choose between relative and absolute."""

    def accepts(self, source: QCSeries | Study) -> bool:
        return source.kind in self.series_kinds if isinstance(source, QCSeries) else source.procedure == self.procedure

    def component(self, source: QCSeries | Study) -> Component:
        """A new one on this source, with the default settings."""
        if isinstance(source, Study):
            return Component(kind=self.key, category=self.category, study=source)
        scale = Component.Scale.ABSOLUTE if source.kind == Control.BLANK else Component.Scale.RELATIVE
        return Component(kind=self.key, category=self.category, series=source, scale=scale)


_REPRODUCIBILITY = Phrase("Within-laboratory reproducibility")
_RECOVERY, _REFERENCE = Phrase("Bias, from recoveries"), Phrase("Bias, from a reference material")

KINDS = {
    kind.key: kind
    for kind in (
        Kind(
            "qc_precision",
            _REPRODUCIBILITY,
            Category.CONDITIONS,
            qc_precision.from_controls,
            (Control.SPIKE, Control.REFERENCE, Control.IN_HOUSE, Control.BLANK),
            has_scale=True,
        ),
        Kind(
            "study_precision",
            _REPRODUCIBILITY,
            Category.CONDITIONS,
            study_precision.from_days,
            procedure="precision",
            has_scale=True,
        ),
        Kind(
            "qc_duplicates",
            Phrase("Precision of duplicates"),
            Category.PROCEDURE,
            qc_precision.from_duplicates,
            (Control.DUPLICATES,),
            has_scale=True,
        ),
        Kind(
            "study_comparisons",
            Phrase("Bias, from comparisons"),
            Category.BIAS,
            bias.from_comparisons,
            procedure="bias_from_comparisons",
        ),
        Kind("qc_reference", _REFERENCE, Category.BIAS, bias.from_reference_controls, (Control.REFERENCE,)),
        Kind("study_reference", _REFERENCE, Category.BIAS, bias.from_reference_study, procedure="bias_from_reference"),
        Kind("qc_recovery", _RECOVERY, Category.BIAS, bias.from_spikes, (Control.SPIKE,)),
        Kind("study_recovery", _RECOVERY, Category.BIAS, bias.from_recovery_study, procedure="bias_from_recovery"),
        Kind(STATED, Phrase("Stated by hand"), Category.PROCEDURE, stated.from_statement, has_scale=True),
    )
}
