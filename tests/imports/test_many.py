import io

from django.core.management import call_command

from tests.imports.files import simulated
from uncertainty.keeping.verification import verify
from uncertainty.models import AuditEvent


def test_events_that_take_the_lean_path_are_chained_like_any_other(db, tmp_path):
    (tmp_path / "export.csv").write_bytes(simulated(120, 4))
    call_command("import_qc", tmp_path / "export.csv", method="PT-1", spike_uncertainty=1.0, stdout=io.StringIO())
    assert AuditEvent.objects.filter(action="recalculated").count() == 120
    assert verify().is_sound
