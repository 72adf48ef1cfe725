"""Example methods. Each module here may have `EXAMPLES`: by method code, the function that builds it."""

from uncertainty.actions.change import Actor, exclusive
from uncertainty.actions.examples import bring_back_examples
from uncertainty.discovery import declared
from uncertainty.models import Method


def add_examples(actor: Actor) -> None:
    """Add those that are missing, and bring back those that were put away."""
    builders = {code: build for each in declared(__name__, "EXAMPLES") for code, build in each.items()}
    with exclusive():
        bring_back_examples(actor)
        for code, build in builders.items():
            if not Method.objects.filter(code__iexact=code).exists():
                build(code)
