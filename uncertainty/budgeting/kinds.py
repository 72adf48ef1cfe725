"""The kinds of component: what each draws on, and how it is estimated. Modules here declare `COMPONENT_KINDS`."""

from collections.abc import Callable
from dataclasses import dataclass

from uncertainty.budgeting.estimate import Estimate
from uncertainty.budgeting.evidence import Evidence, Source
from uncertainty.budgeting.registry import Registry
from uncertainty.models import Budget, Category, Component, QCSeries, Study
from uncertainty.phrases import Phrase
from uncertainty.procedures import CATALOGUE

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
    procedure: str | tuple[str, ...] = ()
    fits: Callable[[Study], bool] = lambda study: True
    """Which of that procedure's studies it takes."""
    on_budget: bool = False
    """It draws on another budget."""
    has_scale: bool = False
    """Whether the user may choose between relative and absolute."""
    wanted: Callable[[Budget, Evidence], bool] | None = None
    """Where this holds, the kind is proposed on its newest source, whatever the route."""
    route: str | None = None
    """It belongs to this route, and rests while the budget takes another."""

    def suits(self, budget: Budget) -> bool:
        return self.route is None or self.route == budget.route

    def accepts(self, source: Source) -> bool:
        if isinstance(source, QCSeries):
            return source.kind in self.series_kinds
        if isinstance(source, Study):
            procedures = (self.procedure,) if isinstance(self.procedure, str) else self.procedure
            return source.procedure in procedures and self.fits(source)
        return self.on_budget

    def component(self, source: Source | None = None) -> Component:
        """A new one on this source, with the default settings."""
        component = Component(kind=self.key, category=self.category)
        if isinstance(source, Study):
            component.study = source
        elif isinstance(source, Budget):
            component.source_budget = source
        elif source is not None:
            component.series = source
            if source.kind == Control.BLANK:
                component.scale = Component.Scale.ABSOLUTE
        return component


def design_of(study: Study) -> str:
    """What its groups or replicates are; empty where its procedure has one design."""
    return CATALOGUE[study.procedure].design_name(study.choices)


def designed_as(name: str) -> Callable[[Study], bool]:
    return lambda study: design_of(study) == name


KINDS: Registry[Kind] = Registry("uncertainty.budgeting", "COMPONENT_KINDS", lambda kind: kind.key)
