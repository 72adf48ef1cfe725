"""The panels that the dashboard's findings add to other pages."""

from typing import Any

from django import template

from uncertainty.attention.history import comparisons
from uncertainty.attention.timeline import timeline
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.charts.timeline import over_time
from uncertainty.models import BudgetVersion, Measurand
from uncertainty.phrases import Phrase, figure
from uncertainty.reports.wording import expanded_text

register = template.Library()


@register.inclusion_tag("attention/version_changes.html")
def version_changes(version: BudgetVersion) -> dict[str, Any]:
    return {"comparison": comparisons([(version, version.budget.measurand_id)]).get(version.pk)}


@register.inclusion_tag("attention/over_time.html", takes_context=True)
def u_over_time(context: template.Context, measurand: Measurand) -> dict[str, Any]:
    [evidence], today = load_evidence([measurand.pk]), context["request"].laboratory.today()
    lines = [line for budget in evidence.budgets if (line := timeline(budget, evidence))]
    charts = [(line, chart) for line in lines if (chart := over_time(line, today))]
    return {"charts": charts, "unit": measurand.unit, "several": len(evidence.budgets) > 1}


@register.filter
def digest_U(figures: dict[str, Any], unit: str) -> str:
    return expanded_text({"result": figures, "measurand": {"unit": unit}})


@register.filter
def signed_pct(change: float) -> str:
    return str(Phrase("{sign}{size} %", sign="+" if change > 0 else "−", size=figure(abs(change), 2)))
