"""Following a budget's components and links to all the data behind it."""

from collections.abc import Iterator

from uncertainty.attention.basis import Basis, basis_of, basis_of_input, study_basis
from uncertainty.budgeting.equations.definition import Definition
from uncertainty.budgeting.evidence import Evidence, load_evidence
from uncertainty.budgeting.totals import Content
from uncertainty.models import Budget, Component


class Tracer:
    """Loads the evidence of each other measurand once."""

    def __init__(self, evidence: Evidence) -> None:
        self._loaded = {evidence.measurand.pk: evidence}

    def _evidence(self, measurand_id: int) -> Evidence:
        if measurand_id not in self._loaded:
            [self._loaded[measurand_id]] = load_evidence([measurand_id])
        return self._loaded[measurand_id]

    def record(self, budget: Budget, described: Content) -> Component | None:
        """An equation's inputs are listed as components too, and have no record."""
        components = self._evidence(budget.measurand_id).components.get(budget.pk, [])
        return next((each for each in components if each.pk == described["id"]), None)

    def direct(self, budget: Budget, described: Content) -> Basis | None:
        """Of the series or study that one of its live components names."""
        if record := self.record(budget, described):
            return basis_of(record, self._evidence(budget.measurand_id))
        links = {each.name: each.link for each in Definition.from_json(budget.equation).inputs}
        if (link := links.get(described["id"])) and link.type != "budget" and described["source"]:
            return basis_of_input(described["source"], self._evidence(link.measurand))
        return None

    def indirect(self, budget: Budget, seen: set[int]) -> Iterator[Basis]:
        """Of the studies that its route gathers, and of all that is behind the budgets that it draws on."""
        evidence = self._evidence(budget.measurand_id)
        for described in budget.live.get("components", ()):
            yield from (study_basis(evidence.studies[each["id"]]) for each in described.get("studies", ()))
            source = described["source"] or {}
            if source.get("type") == "budget" and source["id"] not in seen and source["id"] in evidence.others:
                other = evidence.others[source["id"]]
                seen.add(other.pk)
                yield from filter(None, (self.direct(other, each) for each in other.live.get("components", ())))
                yield from self.indirect(other, seen)
