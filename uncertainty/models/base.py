"""What all editable records share."""

import json
import math
import unicodedata
from typing import TYPE_CHECKING, Any

from django.db import models
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from uncertainty.models.methods import Measurand


def name_key(name: str) -> str:
    """Names that differ only in case or spacing are one name. Done here, because SQLite folds only ASCII."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())[:400]


class Figures(json.JSONDecoder):
    """For calculated JSON. PostgreSQL writes 1e20 out as an integer, which is not equal to the float that went in."""

    def __init__(self) -> None:
        super().__init__(parse_int=lambda text: float(text) if len(text) > 16 else int(text))


class Record(models.Model):
    """Something that users edit. It is retired, never deleted."""

    edition = models.PositiveIntegerField(default=1, editable=False)
    """Counts the edits, so that one made on a stale copy can be refused."""
    retired = models.BooleanField(_("retired"), default=False, editable=False)

    DERIVED: tuple[str, ...] = ()
    """Fields that follow from the edited ones. They are saved with every edit, and not audited."""
    NOT_AUDITED: tuple[str, ...] = ()
    """Fields that an edit never writes, because they are secret or kept up by their own action."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        # SQLite would store NaN as NULL, and the value would silently go missing.
        for name, value in vars(self).items():
            if isinstance(value, float) and not math.isfinite(value):
                raise ValueError(f"{type(self).__name__}.{name} is not a finite number")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        """Its own page, or else that of what it belongs to."""
        return self.parent.get_absolute_url() if self.parent else "/"

    @property
    def parent(self) -> "Record | None":
        """The record that this one belongs to, and in whose history its changes also show."""
        return None

    def lineage(self) -> list["Record"]:
        return [self, *(self.parent.lineage() if self.parent else [])]

    @property
    def is_closed(self) -> bool:
        """Whether it, or anything above it, is retired."""
        return any(record.retired for record in self.lineage())

    def owning_measurand(self) -> "Measurand | None":
        return self.parent.owning_measurand() if self.parent else None
