"""Example methods: the Codex worked examples, and simulated QC."""

from uncertainty.actions import records
from uncertainty.actions.change import Actor, exclusive
from uncertainty.examples import codex, simulated
from uncertainty.models import Method

BUILDERS = {
    **codex.EXAMPLES,
    **simulated.EXAMPLES,
}
"""By method code, the function that builds it."""


def add_examples(actor: Actor) -> None:
    """Add those that are missing, and bring back those that were put away."""
    with exclusive():
        for code, build in BUILDERS.items():
            method = Method.objects.filter(code__iexact=code).first()
            if method is None:
                build(code)
            elif method.is_example and method.retired:
                records.restore(actor, method)
