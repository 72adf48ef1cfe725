"""The procedures that a pack's budgets, studies and charts use, with their formulas and references."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.routes import ROUTES
from uncertainty.budgeting.totals import Content
from uncertainty.models import QCSeries
from uncertainty.phrases import Phrase
from uncertainty.procedures import CATALOGUE
from uncertainty.reports.document import Block, Facts, Formulas, Heading, Paragraph
from uncertainty.reports.pack import formulas
from uncertainty.reports.pack.scope import Scope
from uncertainty.reports.pack.sections import other_studies
from uncertainty.reports.pack.subjects import Subject


@dataclass
class Used:
    routes: set[str] = field(default_factory=set)
    kinds: set[str] = field(default_factory=set)
    procedures: set[str] = field(default_factory=lambda: {"budget", "statement"})

    def add(self, subject: Subject, scope: Scope) -> None:
        for packed in subject.budgets:
            for content in [version.content for version in packed.in_force] or [packed.content]:
                self._add_budget(content)
        self.procedures.update(each.procedure for each in other_studies(subject, scope))
        for kind in {each.series.kind for each in subject.results}:
            self.procedures.add("range_chart" if kind == QCSeries.Kind.DUPLICATES else "x_chart")

    def _add_budget(self, content: Content) -> None:
        self.routes.add(content["route"])
        self.kinds.update(each["kind"] for each in content["components"])
        for entry in content["data"]:
            if entry["type"] == "budget":
                self._add_budget(entry["content"])
            elif entry["type"] == "study":
                self.procedures.add(entry["procedure"])


def _described(title: Phrase, lines: Sequence[Phrase], reference: str) -> list[Block]:
    cited = Facts([(_("Reference"), reference and _(reference))])
    return [Heading(str(title), 4), Formulas([*map(str, lines)]), cited]


def procedure_blocks(used: Used) -> list[Block]:
    blocks: list[Block] = [
        Heading(_("Procedures used")),
        Paragraph(
            _(
                "Each budget repeats these formulas with its own numbers. An s is a standard deviation, and a u a "
                "standard uncertainty."
            )
        ),
    ]
    if routes := [(str(route.title), str(route.gives)) for key, route in ROUTES.items() if key in used.routes]:
        blocks += [Heading(_("Routes to a budget"), 4), Facts(routes)]
    names = used.procedures | {formulas.PROCEDURE_OF_KIND.get(kind) for kind in used.kinds}
    names |= {EQUATION} & used.routes
    for kind, lines in formulas.COMPONENTS.items():
        if kind in used.kinds:
            blocks += _described(KINDS[kind].title, lines, formulas.REFERENCES.get(kind, ""))
    for name in dict.fromkeys(["budget", EQUATION, "statement", *CATALOGUE]):
        if name in names:
            blocks += _described(CATALOGUE[name].title, CATALOGUE[name].formulas, CATALOGUE[name].source)
    return blocks
