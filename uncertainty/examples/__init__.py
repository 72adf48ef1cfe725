"""Example methods. Each module here may have `EXAMPLES`: by method code, the function that builds it."""

from uncertainty.actions import records
from uncertainty.actions.change import Actor, exclusive
from uncertainty.discovery import declared
from uncertainty.models import Method


def add_examples(actor: Actor) -> None:
    """Add those that are missing, and bring back those that were put away."""
    builders = {code: build for each in declared(__name__, "EXAMPLES") for code, build in each.items()}
    with exclusive():
        for code, build in builders.items():
            method = Method.objects.filter(code__iexact=code).first()
            if method is None:
                build(code)
            elif method.is_example and method.retired:
                records.restore(actor, method)
