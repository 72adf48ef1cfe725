"""The laboratory's matrices and their groups, read once for any number of budgets."""

from collections.abc import Collection
from dataclasses import dataclass, field

from uncertainty.models import Matrix
from uncertainty.models.base import name_key


@dataclass(frozen=True)
class Matrices:
    names: dict[int, str] = field(default_factory=dict)
    group_of: dict[int, int] = field(default_factory=dict)
    groups: frozenset[int] = frozenset()

    @classmethod
    def load(cls) -> "Matrices":
        rows = list(Matrix.objects.values_list("pk", "name", "group"))
        group_of = {pk: group for pk, _name, group in rows if group}
        return cls({pk: name for pk, name, _group in rows}, group_of, frozenset(group_of.values()))

    def family(self, pk: int) -> int:
        return self.group_of.get(pk, pk)

    def are_among(self, pk: int, keys: Collection[str]) -> bool:
        """A matrix is listed by its own name or its group's, and a group also by the names of all its members."""
        if any(name_key(self.names[each]) in keys for each in (pk, self.family(pk))):
            return True
        members = [member for member, group in self.group_of.items() if group == pk]
        return bool(members) and all(name_key(self.names[member]) in keys for member in members)
