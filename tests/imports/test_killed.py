"""A real server that dies in the middle of an import."""

import pytest
from django.urls import reverse

from tests import build
from tests.imports.files import imported, simulated, values
from tests.keeping.test_failures import killed_during, send_again
from uncertainty.actions.imports import draft_import
from uncertainty.models import Budget, Import, Measurand, Run

pytestmark = pytest.mark.django_db(transaction=True)


def test_an_import_that_is_killed_after_its_results_are_written_leaves_none_of_them(tmp_path, qa_manager):
    imported(simulated(2, 10))
    budgets = list(Budget.objects.order_by("pk").values_list("live", flat=True))
    draft = draft_import(build.ACTOR, build.method(), Import.Kind.QC, "longer.csv", simulated(5, 20))
    path, fields = reverse("import_preview", args=[draft.pk]), {"confirm": "", "spike_u_pct": "1"}

    visitor, fields = killed_during(tmp_path, 'UPDATE "uncertainty_budget" SET "live"', path, fields)
    assert (len(values()), Measurand.objects.count(), Run.objects.count()) == (20, 2, 10)
    assert list(Budget.objects.order_by("pk").values_list("live", flat=True)) == budgets
    assert Import.objects.get(pk=draft.pk).status == Import.Status.DRAFT

    send_again(tmp_path, visitor, path, fields)
    assert (len(values()), Budget.objects.filter(U_pct__gt=0).count()) == (100, 5)
