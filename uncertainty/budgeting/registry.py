"""A mapping that the modules of a package fill. It loads on first use, so those modules may import its users."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeVar

from uncertainty.discovery import declared

T = TypeVar("T")


class Registry(Mapping[str, T]):
    """Each module declares a mapping under `name`; or a list, where `key` names its items."""

    def __init__(self, package: str, name: str, key: Callable[[Any], str] | None = None) -> None:
        self.package, self.name, self.key = package, name, key

    @cached_property
    def _items(self) -> dict[str, T]:
        groups = declared(self.package, self.name)
        if self.key:
            return {self.key(item): item for group in groups for item in group}
        return {name: item for group in groups for name, item in group.items()}

    def __getitem__(self, name: str) -> T:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)
