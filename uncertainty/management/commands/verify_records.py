"""Check the stored records."""

from typing import Any

from django.core.management.base import CommandError

from uncertainty.keeping.verification import verify
from uncertainty.management.base import PlainCommand, require_current_database


class Command(PlainCommand):
    help = "Check the audit chain, every frozen hash and every live budget. Exits 1, naming the record, on a fault."

    def handle(self, *args: Any, **options: Any) -> None:
        require_current_database()
        verification = verify()
        for check in verification.checks:
            self.stdout.write(f"{'FAILED' if check.faults else 'ok':6} {check.title}: {check.count}")
            for fault in check.faults:
                self.stdout.write(f"       {fault}")
        self.stdout.write(f"Newest audit hash: {verification.latest_link or '-'}")
        if not verification.is_sound:
            raise CommandError("The records are not as they were recorded.")
