"""Ready equations to start from. Their figures are typical ones, to be replaced with the laboratory's own."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from uncertainty.budgeting.equations.definition import CERTIFICATE, RESOLUTION, STANDARD, TOLERANCE, Definition, Input
from uncertainty.models import Category


@dataclass(frozen=True)
class Starter:
    title: str
    purpose: str
    definition: Definition
    unit: str
    """Of its result."""


def _glassware(name: str, label: str, millilitres: float, tolerance: float) -> Input:
    return Input(name, TOLERANCE, millilitres, tolerance, distribution="triangular", label=label, unit="mL")


def _weighing(name: str, label: str, value: float, U: float, unit: str, per_sample: bool = False) -> Input:
    return Input(name, CERTIFICATE, value, U, k=2.0, label=label, unit=unit, per_sample=per_sample)


def _purity() -> Input:
    return Input("P", TOLERANCE, 0.999, 0.001, distribution="rectangular", label=_("Purity, as a fraction"))


def _temperature() -> Input:
    label, category = _("Departure from 20 °C"), Category.CONDITIONS.value
    return Input("ΔT", TOLERANCE, 0.0, 4.0, distribution="rectangular", label=label, unit="K", category=category)


def _repeatability(pct: float) -> Input:
    return Input("f_rep", STANDARD, 1.0, pct, True, label=_("Repeatability, as a factor"))


def _standard_solution() -> Starter:
    inputs = [
        _glassware("V_flask", _("Volume of the flask"), 100.0, 0.1),
        Input("V_fill", STANDARD, 0.0, 0.02, label=_("Filling to the mark"), unit="mL"),
        _temperature(),
        _weighing("m", _("Mass of the substance"), 100.0, 0.1, "mg"),
        _purity(),
    ]
    text = "V = (V_flask + V_fill) * (1 - 2.1e-4 * ΔT)\nc = 1000 * m * P / V"
    purpose = _("A weighed substance made up to volume with water, in mg/L.")
    return Starter(_("Standard solution"), purpose, Definition(text, inputs), "mg/L")


def _dilution() -> Starter:
    inputs = [
        Input("c_stock", CERTIFICATE, 1000.0, 4.0, k=2.0, label=_("Concentration of the stock"), unit="mg/L"),
        _glassware("V_pipette", _("Volume of the pipette"), 10.0, 0.02),
        _repeatability(0.1),
        _glassware("V_flask", _("Volume of the flask"), 100.0, 0.1),
    ]
    purpose = _("A portion of a stock made up to volume. The stock can be linked to its own budget.")
    return Starter(_("Dilution"), purpose, Definition("c = c_stock * V_pipette * f_rep / V_flask", inputs), "mg/L")


def _titration() -> Starter:
    inputs = [
        Input(
            "V_read",
            TOLERANCE,
            18.5,
            0.03,
            distribution="triangular",
            label=_("Burette reading"),
            unit="mL",
            per_sample=True,
        ),
        Input("V_end", RESOLUTION, 0.0, 0.05, label=_("End point, to within one drop"), unit="mL"),
        _temperature(),
        Input("c_titrant", CERTIFICATE, 0.1, 0.0002, k=2.0, label=_("Concentration of the titrant"), unit="mol/L"),
        _repeatability(0.1),
        _glassware("V_sample", _("Volume of the sample"), 25.0, 0.03),
    ]
    text = "V = (V_read + V_end) * (1 - 2.1e-4 * ΔT)\nc = c_titrant * V * f_rep / V_sample"
    purpose = _("A concentration in mol/L from a burette reading, for a reaction of one to one.")
    return Starter(_("Titration"), purpose, Definition(text, inputs), "mol/L")


def _gravimetric_content() -> Starter:
    inputs = [
        _weighing("m_residue", _("Dish with the residue"), 25.412, 0.0004, "g", True),
        _weighing("m_dish", _("Empty dish"), 25.3, 0.0004, "g", True),
        _weighing("m_sample", _("Dish with the sample"), 30.3, 0.0004, "g", True),
        _repeatability(1.0),
    ]
    text = "w = 100 * (m_residue - m_dish) / (m_sample - m_dish) * f_rep"
    return Starter(
        _("Gravimetric content"),
        _("Ash or dry matter in g/100 g, from three weighings."),
        Definition(text, inputs),
        "g/100 g",
    )


def _from_calibration() -> Starter:
    inputs = [
        Input("c_0", STANDARD, 0.25, 0.008, label=_("Read off the calibration line"), unit="mg/L", per_sample=True),
        Input("f_std", CERTIFICATE, 1.0, 1.0, True, 2.0, label=_("Standards, as a factor")),
        _glassware("V", _("Volume of the extract"), 25.0, 0.04),
        _repeatability(4.0),
        _weighing("m", _("Mass of the test portion"), 5.0, 0.002, "g", True),
        Input("Rec", STANDARD, 0.92, 0.02, label=_("Recovery, as a fraction"), category=Category.BIAS.value),
    ]
    purpose = _("A content in mg/kg. Link c_0 to a calibration study, and Rec to your spikes.")
    text = "w = c_0 * f_std * V * f_rep / (m * Rec)"
    return Starter(
        _("Concentration from a calibration line, with recovery"), purpose, Definition(text, inputs), "mg/kg"
    )


def starters() -> dict[str, Starter]:
    return {
        "standard-solution": _standard_solution(),
        "dilution": _dilution(),
        "titration": _titration(),
        "gravimetric-content": _gravimetric_content(),
        "calibration-line": _from_calibration(),
    }
