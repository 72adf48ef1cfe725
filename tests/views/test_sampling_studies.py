import math
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests import build, pages
from tests.sampling import LEAD_TARGETS, SULFATE_TARGETS, plan, site
from uncertainty.actions.sampling_studies import choose_method
from uncertainty.models import AuditEvent, Measurand, Study

pytestmark = pytest.mark.django_db
MANY = "Site,Sample,Lead (µg/kg),Zinc (mg/kg)\n" + "".join(
    f"T{t},{s},{lead * 1000},{zinc}\n"
    for t, (leads, zincs) in enumerate(zip(LEAD_TARGETS, SULFATE_TARGETS, strict=False))
    for s in (0, 1)
    for lead, zinc in zip(leads[s], zincs[s], strict=True)
)


@pytest.fixture
def study():
    return build.study(site(), "sampling", targets=SULFATE_TARGETS)


def approved(measurand):
    build.stated(build.budget(measurand), 12, "precision")
    return build.approve(measurand)


def draw(client, study, **fields):
    given = {"threshold": "10", "basis": "study", "uncertainty_at": "result"} | fields
    return client.post(reverse("sampling_map", args=[study.pk]), given, follow=True)


def load(client, table=MANY, **fields):
    given = {"method": build.method().pk, "matrix_name": "Soil", "title": "Survey", "date": "2025-03-04"}
    given |= {"runs": "same", "unknown": "refuse", "file": SimpleUploadedFile("survey.csv", table.encode())}
    return client.post(reverse("sampling_batch"), given | fields, follow=True)


def test_the_page_gives_all_methods_and_says_why_one_is_recommended(as_analyst, study):
    text = pages.text(as_analyst.get(study.get_absolute_url()))
    assert "u(sampling) (mg/kg) 2.03 2.33 2.05 0.143" in text
    assert "Robust ANOVA. 4.17 % of the pairs are outliers" in text
    assert "Where effort pays Sampling." in text


def test_choosing_a_method_needs_a_reason_and_moves_the_budget(as_analyst, study):
    address, given = reverse("sampling_method", args=[study.pk]), {"method": "range", "edition": study.edition}
    assert "required" in pages.text(as_analyst.post(address, given))
    text = pages.text(as_analyst.post(address, given | {"reason": "Customer's rule"}, follow=True))
    assert "Range method. Chosen because: Customer's rule" in text
    assert build.budget(study.measurand).U_pct == pytest.approx(30.7094800852)
    assert AuditEvent.objects.about(study).first().reason == "Customer's rule"
    assert "changed this" in pages.text(as_analyst.post(address, given | {"method": "log", "reason": "Stale"}))


def test_the_map_gives_the_shares_on_its_page_and_in_both_prints(as_analyst, study):
    # With U = 34.4 %, a target is above from 10/0.656 = 15.25. The means are 15.26 14.21 16.53 13.27 16.14 8.89 …
    shares = "Below 0 0 % Possibly below 1 12.5 % Possibly above 4 50.0 % Above 3 37.5 %"
    assert shares in pages.text(draw(as_analyst, study))
    for each in (study, study.maps.get()):
        assert shares in " ".join(pages.pdf_pages(as_analyst.get(reverse("study_pdf", args=[each.pk])).content))


def test_a_map_takes_the_approved_u_and_says_when_it_is_outdated(as_analyst, study):
    approved(study.measurand)
    assert "has changed" not in pages.text(draw(as_analyst, study, basis="budget"))
    drawn = study.maps.get()
    assert drawn.inputs["U_pct"] == pytest.approx(math.hypot(34.3072315, 24), rel=1e-5)
    assert "no approved budget" in pages.text(draw(as_analyst, study, basis="budget", threshold="9000")).lower()
    build.stated(build.budget(study.measurand), 3, "bias")
    build.approve(study.measurand)
    assert "no longer in force" in pages.text(as_analyst.get(drawn.get_absolute_url()))
    choose_method(build.ACTOR, study, "classical", "Compare")
    assert "has changed since" in pages.text(as_analyst.get(drawn.get_absolute_url()))


def test_a_budget_with_a_factor_does_not_show_its_logarithmic_U_as_that_of_a_result(as_analyst):
    measurand = build.study(site(), "sampling", targets=LEAD_TARGETS).measurand
    response = as_analyst.get(build.budget(measurand).get_absolute_url())
    assert response.context["profile"] and response.context["outside"]["level"]
    assert response.context["level_chart"] is None and ", U is " not in pages.text(response)
    printed = pages.text(as_analyst.get(reverse("budget_print", args=[build.budget(measurand).pk])))
    assert "Check from outside" in printed and ", U is " not in printed


def test_a_skewed_study_is_mapped_with_its_factor_at_its_coordinates(as_analyst):
    sites = [{"name": f"<b>{number}</b>", "x": number % 4 * 30, "y": number // 4 * 30} for number in range(10)]
    study = build.study(site("Lead"), "sampling", targets=LEAD_TARGETS, sites=sites)
    assert "<b>" not in draw(as_analyst, study, threshold="250").content.decode()
    result = study.maps.get().result
    assert [each["verdict"] for each in result["points"]][::9] == ["above", "below"]  # 787/2.62 and 83 × 2.62
    assert (result["points"][9]["x"], result["points"][9]["y"]) == (30, 60)


def test_one_file_gives_a_study_for_each_analyte_in_its_own_unit(as_analyst):
    lead, zinc = site("Lead"), site("Zinc")
    assert "Studies made: 2." in pages.text(load(as_analyst))
    assert lead.studies.get().inputs["targets"] == LEAD_TARGETS[:8]
    assert build.budget(zinc).U_pct == pytest.approx(34.4074894, rel=1e-5)
    assert "already holds these very results" in pages.text(load(as_analyst, title="Again"))


def test_unknown_analytes_are_named_skipped_or_added(as_analyst):
    site("Lead")
    assert "no measurand in this matrix for Zinc" in pages.text(load(as_analyst))
    assert "Skipped: Zinc." in pages.text(load(as_analyst, unknown="skip"))
    load(as_analyst, MANY.replace("Lead", "Copper"), unknown="add")
    assert Measurand.objects.get(analyte="Copper", refers_to="lot").unit == "µg/kg"
    assert Study.objects.count() == 3


def test_one_bad_cell_is_placed_and_nothing_is_saved(as_analyst):
    text = pages.text(load(as_analyst, MANY.replace("17.8", "17.B"), unknown="add"))
    assert "Zinc: row 3, column “Zinc (mg/kg)”: “17.B” is not a number" in text
    assert not Study.objects.exists()
    assert not Measurand.objects.exists()


@pytest.mark.parametrize(
    ("procedure", "inputs", "answer"),
    [
        ("lot_sample_size", {"n": 30, "sigma": 2, "sigma_m": 1}, "Take 38 items in place of 30"),
        ("lot_sample_size", {"n": 30, "sigma": 2, "sigma_m": 1, "sigma_bias": "0,2", "k": 1.5}, "Take 77 items"),
        ("lot_sample_size", {"n": 30, "sigma": 2, "sigma_m": 1, "sigma_bias": 0.4}, "No sample size makes up"),
        (
            "bulk_plan",
            {"sigma_increment": 0.0015, "sigma_preparation": 0.002, "sigma_measurement": 0.025, "discrimination": 0.02}
            | {"increments": 6, "test_samples": 2, "measurements": 2},
            "This plan accepts 27.4 % of the lots that should be rejected. It takes 4 measurements",
        ),
    ],
)
def test_an_inspection_plan_is_explained_saved_and_printed(as_analyst, measurand, procedure, inputs, answer):
    address = reverse("study_new", args=[measurand.pk, procedure])
    assert answer in pages.text(as_analyst.post(address, inputs | {"title": "Lot", "date": "2025-03-04"}, follow=True))
    printed = " ".join(pages.pdf_pages(as_analyst.get(reverse("study_pdf", args=[Study.objects.get().pk])).content))
    assert answer in printed
    assert "Chance that the lot is accepted" in printed


@pytest.mark.parametrize(
    "targets", [[[[2, 2], [2, 2]]] * 2, [[[-1, 1], [2, -2]]] * 2, [[[1, 2, 3]] * 5, [[4]], [[5], [6, 7]]]]
)
def test_awkward_data_still_show_and_print(as_analyst, targets):
    study = build.study(site(), "sampling", targets=targets)
    assert "Only" in pages.text(as_analyst.get(study.get_absolute_url()))
    assert "Nested ANOVA" in " ".join(pages.pdf_pages(as_analyst.get(reverse("study_pdf", args=[study.pk])).content))
    assert draw(as_analyst, study).status_code == 200


def test_a_plan_leads_to_a_study_that_names_it_and_lists_its_duplicated_targets(as_analyst):
    drawn, _for_samples, measurand = plan(target_count=8), build.measurand("Aluminium"), site()
    choosing = as_analyst.get(reverse("sampling_start_from_plan", args=[drawn.pk]))
    assert choosing.context["measurands"].page[0] == measurand
    address = reverse("sampling_enter", args=[drawn.pk, measurand.pk])
    assert address in choosing.text
    entering = as_analyst.get(address)
    assert entering.context["form"]["sampling_plan"].value() == drawn.pk
    assert len(set(re.findall(r'value="(S0?[1-8])"', entering.text))) == 8
    table = pages.cells(target=["S1", "S2"], s1a1=[9, 20], s1a2=[10, 21], s2a1=[12, 25], s2a2=[13, 24])
    table |= pages.cells(x=["", ""], y=["", ""])
    as_analyst.post(
        address,
        table | {"title": "Survey", "date": "2025-03-04", "runs": "same", "sampling_plan": drawn.pk, "edition": 0},
    )
    assert drawn.studies.get().measurand == measurand


def test_a_study_outside_the_budget_says_so_first_and_is_brought_in_from_there(as_analyst):
    measurand = site(refers_to="sample")
    study = build.study(measurand, "sampling", targets=SULFATE_TARGETS)
    text = pages.text(as_analyst.get(study.get_absolute_url()))
    assert text.index("Sampling is not in the budget") < text.index("Recommended")
    given = {"reason": "Results stand for fields.", "edition": measurand.edition}
    after = as_analyst.post(reverse("sampling_count", args=[study.pk]), given, follow=True)
    assert "Sampling is not in the budget" not in pages.text(after)
    assert build.budget(measurand).components.get().study == study
