"""The database itself refuses to change or delete what is frozen.

SQLite drops a table's triggers when a migration rebuilds the table, and cannot rebuild one that a trigger names.
Such a migration has to call `remove` before it and `install` after it; a test finds one that forgets.
"""

from django.db import migrations
from django.db.backends.base.base import BaseDatabaseWrapper

VERSION = "budget_id number canonical sha256 method_revision U_pct U fingerprint submitted_by_name submitted_at"
DECISION = "decided_by_name decided_at comment open_reason self_approved"
REPORT = (
    "sequence number canonical sha256 customer sample_code replaces_id is_example authorised_by_name issued_at language"
)
RESULT = "report_id measurand_id run_id version_id text value statement decision retired"
ISSUED = "(SELECT status FROM uncertainty_report WHERE id = OLD.report_id) <> 'draft'"


def _changed(columns: str) -> str:
    return "(" + " OR ".join(f'NEW."{name}" {{differs}} OLD."{name}"' for name in columns.split()) + ")"


GUARDS = [
    ("auditevent", "UPDATE", "1 = 1"),
    ("auditevent", "DELETE", "1 = 1"),
    (
        "budgetversion",
        "UPDATE",
        f"{_changed(VERSION)} OR (OLD.status <> 'submitted' AND ({_changed(DECISION)} "
        "OR (NEW.status <> OLD.status AND NOT (OLD.status = 'approved' AND NEW.status = 'superseded'))))",
    ),
    ("budgetversion", "DELETE", "1 = 1"),
    (
        "report",
        "UPDATE",
        f"OLD.status <> 'draft' AND ({_changed(REPORT)} OR NEW.status NOT IN (OLD.status, 'replaced'))",
    ),
    ("report", "DELETE", "OLD.status <> 'draft'"),
    ("reportedresult", "UPDATE", f"{_changed(RESULT)} AND {ISSUED}"),
    ("reportedresult", "DELETE", ISSUED),
    ("storedfile", "UPDATE", "1 = 1"),
]
NAMES = [f"guard_{table}_{event.lower()}" for table, event, _ in GUARDS]


def install(connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        for name, (table, event, condition) in zip(NAMES, GUARDS, strict=True):
            head = f"CREATE TRIGGER {name} BEFORE {event} ON uncertainty_{table} FOR EACH ROW"
            message = f"'this {table} is frozen'"
            if connection.vendor == "sqlite":
                cursor.execute(
                    f"{head} WHEN {condition.format(differs='IS NOT')} BEGIN SELECT RAISE(ABORT, {message}); END"
                )
                continue
            cursor.execute(
                f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
                f"IF TG_OP = 'TRUNCATE' THEN RAISE integrity_constraint_violation USING MESSAGE = {message}; END IF; "
                f"IF {condition.format(differs='IS DISTINCT FROM')} THEN "
                f"RAISE integrity_constraint_violation USING MESSAGE = {message}; END IF; "
                f"RETURN {'OLD' if event == 'DELETE' else 'NEW'}; END $$"
            )
            cursor.execute(f"{head} EXECUTE FUNCTION {name}()")
            if event == "DELETE":
                cursor.execute(
                    f"CREATE TRIGGER {name}_all BEFORE TRUNCATE ON uncertainty_{table} EXECUTE FUNCTION {name}()"
                )


def remove(connection: BaseDatabaseWrapper) -> None:
    statement = "DROP TRIGGER IF EXISTS {}" if connection.vendor == "sqlite" else "DROP FUNCTION IF EXISTS {} CASCADE"
    with connection.cursor() as cursor:
        for name in NAMES:
            cursor.execute(statement.format(name))


class Migration(migrations.Migration):
    dependencies = [("uncertainty", "0001_initial")]
    operations = [
        migrations.RunPython(
            lambda apps, editor: install(editor.connection), lambda apps, editor: remove(editor.connection)
        )
    ]
