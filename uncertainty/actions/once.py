"""Doing what a form asks only once, however often it is sent."""

from collections.abc import Callable
from datetime import timedelta

from django.utils import timezone

from uncertainty.actions.change import exclusive
from uncertainty.models import SentForm

REMEMBERED = timedelta(days=30)


def earlier_destination(digest: str) -> str | None:
    return SentForm.objects.filter(digest=digest).values_list("destination", flat=True).first()


def once(digest: str, act: Callable[[], str]) -> tuple[str, bool]:
    """Where the action leads, and whether it was done now."""
    with exclusive():
        if destination := earlier_destination(digest):
            return destination, False
        destination = act()
        SentForm.objects.filter(at__lt=timezone.now() - REMEMBERED).delete()
        SentForm.objects.create(digest=digest, destination=destination)
    return destination, True
