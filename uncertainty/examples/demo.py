"""The demonstration site: the examples, and an account for each role."""

from mu_site import data_folder
from uncertainty.actions import accounts
from uncertainty.actions.change import COMMAND_LINE, exclusive
from uncertainty.examples import add_examples
from uncertainty.models import Role, User


def prepare_demo() -> list[tuple[str, str, str]]:
    """Each account's role, user name and password."""
    password = data_folder.secret("demo-password", 6)
    names = {Role.QA_MANAGER: "qa-manager", Role.ANALYST: "analyst", Role.AUDITOR: "auditor"}
    with exclusive():
        if not User.objects.exists():
            first, *others = (
                User(username=name, full_name=f"Demo {role.label}", role=role) for role, name in names.items()
            )
            accounts.set_up(first, password, "Demo laboratory")
            for user in others:
                accounts.save_account(COMMAND_LINE, user, password)
            add_examples(COMMAND_LINE)
    return [(str(role.label), name, password) for role, name in names.items()]
