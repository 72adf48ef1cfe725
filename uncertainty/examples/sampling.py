"""The sulfate study of the INM guide with its plan, lead in soil, and the Codex examples of inspecting a lot."""

from datetime import datetime
from zoneinfo import ZoneInfo

from uncertainty.actions.change import reload
from uncertainty.actions.sampling import save_plan, save_record, save_transfer
from uncertainty.actions.sampling_studies import choose_method, draw_map
from uncertainty.actions.studies import save_study
from uncertainty.budgeting import sampling_map
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST
from uncertainty.models import Category, CustodyTransfer, SamplingPlan, SamplingRecord
from uncertainty.models.base import name_key

SULFATE = [
    ["S1", 17.45, 17.80, 12.87, 12.93],
    ["S2", 15.30, 15.27, 13.37, 12.91],
    ["S3", 18.12, 18.11, 14.97, 14.90],
    ["S4", 12.62, 12.82, 13.99, 13.66],
    ["S5", 18.76, 15.74, 15.04, 15.02],
    ["S6", 8.94, 8.72, 8.95, 8.96],
    ["S7", 10.44, 10.72, 10.42, 10.69],
    ["S8", 15.42, 15.56, 10.47, 10.41],
]
LEAD = [
    ["1", 787, 769, 811, 780],
    ["2", 338, 327, 651, 563],
    ["3", 289, 297, 211, 204],
    ["4", 662, 702, 238, 246],
    ["5", 229, 215, 208, 218],
    ["6", 346, 374, 525, 520],
    ["7", 324, 321, 77, 73],
    ["8", 56, 61, 116, 120],
    ["9", 189, 189, 176, 168],
    ["10", 61, 61, 91, 119],
]
_INVENTED = "Invented for the example, since the source gives no figure for it."
_CODEX = "From Codex CX/MAS 23/42/7 (information document to CXG 54), section 10."


def _plan(code: str) -> SamplingPlan:
    """The facts are those of the guide's annex 2."""
    plan = SamplingPlan(
        code=code,
        title="Available sulfate in a grass plot",
        is_example=True,
        organisation="Instituto Nacional de Metrología de Colombia (INM)",
        samplers="Example sampler",
        objective="Find out whether the plot needs sulfur fertiliser.",
        holding_time="No limit applies.",
        custody_rules="Note every handover between the plot and the laboratory, with who took part.",
        target="A flat, undisturbed plot under grass, 6 m by 20 m.",
        site="Unused green space of about 120 m² behind the institute.",
        measurands="Mass fraction of available sulfate in soil, in mg/kg.",
        sample_size="800 g; 16 samples in all",
        acceptance="Reject a sample that holds anything foreign to the soil.",
        technique="Systematic",
        points="Eight, one in each cell of a grid.",
        pattern="Grid",
        equipment="A spade, and a square plastic box with a flat bottom.",
        increments=4,
        increment_size="200 g",
        schedule="6 July 2022, from 11:15",
        weather="Note the temperature and the humidity.",
        coding="The point (S1 to S8), and then A or B for its two samples.",
        safety="Stones and roots can deflect the spade.",
        subsampling="Pick out stones and roots, and dry the soil before it is sent.",
        subsample_size="At least 500 g",
        packing="Airtight zip bags, with labels that cannot come off.",
        preservation="None is needed.",
        storage="A cool place at room temperature.",
        transport="On a carrying tray, with no special conditions.",
        laboratory="INM",
        contact="Example analyst",
        analyses="Sulfate by ion chromatography.",
        target_count=8,
    )
    return save_plan(ANALYST, plan)


def _record(plan: SamplingPlan) -> None:
    def at(hour: int, minute: int) -> datetime:
        return datetime(2022, 7, 6, hour, minute, tzinfo=ZoneInfo("America/Bogota"))

    record = SamplingRecord(
        plan=plan,
        code=f"{plan.code}/1",
        method="Systematic sampling, with composite samples in duplicate",
        started_at=at(11, 15),
        ended_at=at(12, 30),
        samples=", ".join(f"{row[0]}-{letter}" for row in SULFATE for letter in "AB"),
        sample_description="Soil, 800 g each, from four increments.",
        people=plan.samplers,
        equipment=plan.equipment,
        conditions="20 °C, 56 % relative humidity.",
        transport=plan.transport,
        location=plan.site,
    )
    handover = CustodyTransfer(
        record=save_record(ANALYST, record),
        at=at(13, 0),
        released_by=plan.samplers,
        received_by=plan.contact,
        purpose="At the laboratory (this handover is invented)",
        condition="Bags closed, labels legible",
    )
    save_transfer(ANALYST, handover)


def _sulfate(code: str) -> None:
    method = building.method(code, "Available sulfate in soil, with sampling")
    measurand = building.measurand(method, "Available sulfate", "Soil", "mg/kg", (5, 25), refers_to="lot")
    notes = "From the INM Colombia guide to uncertainty from sampling."
    study = building.study(measurand, "sampling", "Duplicate samples at eight points", SULFATE, notes, {"runs": "same"})
    if not SamplingPlan.objects.filter(key=name_key(code)).exists():
        study.sampling_plan = _plan(code)
        _record(study.sampling_plan)
        save_study(ANALYST, study)
    choose_method(ANALYST, study, "classical", "To compare with the figures that the guide works out.")
    budget = measurand.budgets.get()
    building.stated(budget, "Between runs", 3.0, "between_run", _INVENTED, category=Category.CONDITIONS)
    building.stated(budget, "Bias", 2.5, "bias", _INVENTED, category=Category.BIAS)
    building.approve(reload(budget))
    draw_map(ANALYST, study, sampling_map.of_budget(study, 10), 10, columns=4)


def _lead(code: str) -> None:
    method = building.method(code, "Lead in soil, with an uncertainty factor")
    measurand = building.measurand(method, "Lead", "Soil", "mg/kg", (20, 2_000), refers_to="lot")
    notes = "From Eurachem/CITAC, Measurement uncertainty arising from sampling, 2nd ed., A2, at second hand."
    building.study(measurand, "sampling", "Duplicate samples at ten points", LEAD, notes, {"runs": "same"})
    budget = measurand.budgets.get()
    building.stated(budget, "Between runs", 3.0, "between_run", _INVENTED, category=Category.CONDITIONS)
    building.stated(budget, "Bias", 3.5, "bias", _INVENTED, category=Category.BIAS)
    building.approve(reload(budget))


def _sodium(code: str) -> None:
    method = building.method(code, "Sodium in bottled water: the sample size for a lot")
    measurand = building.measurand(method, "Sodium", "Mineral water", "mg/L", (100, 300))
    title = "A lot of 500 bottles"
    building.study(measurand, "lot_sample_size", title, [], _CODEX, n=30, sigma=2, sigma_m=1, sigma_bias=0.2)


def _cadmium(code: str) -> None:
    method = building.method(code, "Cadmium in bulk wheat: the plan's risks")
    measurand = building.measurand(method, "Cadmium", "Wheat", "mg/kg", (0.02, 0.5))
    building.study(
        measurand,
        "bulk_plan",
        "A large lot in bulk",
        [],
        _CODEX,
        sigma_increment=0.0015,
        sigma_preparation=0.002,
        sigma_measurement=0.025,
        discrimination=0.02,
        increments=6,
        test_samples=2,
        measurements=2,
    )


EXAMPLES = {"EX-INM-SULFATE": _sulfate, "EX-SOIL-LEAD": _lead, "EX-54-SODIUM": _sodium, "EX-54-CADMIUM": _cadmium}
