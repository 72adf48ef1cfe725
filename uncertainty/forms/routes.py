"""The guide's questions, and each route's settings."""

from typing import Any

from django import forms
from django.db.models import Case, QuerySet, When
from django.utils.translation import gettext_lazy as _

from uncertainty.budgeting import routes
from uncertainty.budgeting.estimate import Effect
from uncertainty.budgeting.evidence import name_of
from uncertainty.budgeting.predicted import THOMPSON
from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import NumberField, edition_field
from uncertainty.models import Budget, Method
from uncertainty.phrases import Phrase

MOST_OFFERED = 1_000


class GuideForm(Form):
    kind = forms.ChoiceField(
        label=_("What kind of method is it?"),
        widget=forms.RadioSelect,
        choices=[
            (Method.Kind.STANDARD, _("A standard method, followed as it was published")),
            (Method.Kind.IN_HOUSE, _("An in-house method")),
            (Method.Kind.AD_HOC, _("Another of our methods, modified or extended to a new analyte or matrix")),
        ],
    )
    nature = forms.ChoiceField(
        label=_("Would another method measure the same thing?"),
        widget=forms.RadioSelect,
        choices=[
            (Method.Nature.RATIONAL, _("Yes, as with lead or a pesticide: it is rational")),
            (Method.Nature.EMPIRICAL, _("No, the method defines the result, as with crude fibre: it is empirical")),
        ],
        help_text=_("This is saved with the method, for all its measurands."),
    )
    at_hand = forms.MultipleChoiceField(
        label=_("What data do you have?"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        choices=[
            (routes.PUBLISHED, _("Published repeatability and reproducibility, from a collaborative trial")),
            (routes.OWN, _("Our own QC results or validation studies")),
            (routes.ROUNDS, _("Proficiency rounds")),
        ],
        help_text=_("Tick none if there are no data yet. They need not be entered already."),
    )
    residues = forms.BooleanField(required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["residues"].label = str(
            Phrase("These are pesticide residues, to be reported with the default U of 50 %")
        )

    def route(self) -> str:
        given = self.cleaned_data
        return routes.route_for(given["kind"], set(given["at_hand"]), given["residues"])


class BudgetChoice(forms.ModelChoiceField):
    def label_from_instance(self, budget: Any) -> str:
        if budget.range_low is None or budget.range_high is None:
            return name_of(budget)
        levels = Phrase(
            "{low:typed} to {high:typed} {unit}",
            low=budget.range_low,
            high=budget.range_high,
            unit=budget.measurand.unit,
        )
        return f"{name_of(budget)} · {levels}"


def other_budgets(budget: Budget, chosen: int | None = None) -> QuerySet[Budget]:
    """The likeliest first: the same analyte, by the base method, by the same method."""
    measurand, method = budget.measurand, budget.measurand.method
    likely = [When(pk=chosen or 0, then=0)]
    likely += [
        When(measurand__method=method.base_id or 0, measurand__key=measurand.key, then=1),
        When(measurand__key=measurand.key, then=2),
    ]
    likely += [When(measurand__method=method.base_id or 0, then=3), When(measurand__method=method.pk, then=4)]
    order = (Case(*likely, default=5), "measurand__method__key", "measurand__key", "pk")
    found = Budget.objects.filter(retired=False, measurand__retired=False, measurand__method__retired=False).exclude(
        pk=budget.pk
    )
    offered = list(found.order_by(*order).values_list("pk", flat=True)[:MOST_OFFERED])
    return (
        found.filter(pk__in=offered)
        .select_related("measurand__method", "measurand__matrix")
        .defer("live", "simulation")
        .order_by(*order)
    )


class RouteForm(Form):
    """A route with no settings. The others add theirs."""

    edition = edition_field()

    def __init__(self, data: Any, budget: Budget) -> None:
        super().__init__(data, initial=budget.options | {"edition": budget.edition})
        self.budget = budget

    def options(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "edition"}


class StandardForm(RouteForm):
    s_r = NumberField(label=_("Repeatability s_r"), required=False, help_text=_("Divide a limit r by 2.8."))
    s_R = NumberField(label=_("Reproducibility s_R"), required=False, help_text=_("Divide a limit R by 2.8."))
    published_scale = forms.ChoiceField(label=_("Given in"))
    labs = forms.IntegerField(label=_("Laboratories in the trial"), required=False, min_value=2, max_value=10_000)
    reference = forms.CharField(label=_("Where they are published"), required=False, max_length=300)
    covered = forms.MultipleChoiceField(
        label=_("The trial also covered"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        choices=[
            (Effect.PREPARATION.value, _("Sample preparation, such as grinding and drying")),
            (Effect.SUBSAMPLING.value, _("Subsampling from a sample that was not homogenised")),
            (Effect.MATRIX.value, _("The variation between this measurand's matrices")),
        ],
        help_text=_(
            "Most trials send out one prepared material, and cover none of these. Your studies of the rest are added."
        ),
    )
    scope_argument = forms.CharField(
        label=_("Why the published precision holds for this measurand"),
        required=False,
        max_length=1_000,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text=_("Needed only where the method's recorded scope does not show it."),
    )
    layout = (Section(["s_r s_R published_scale", "labs reference", "covered", "scope_argument"]),)

    def __init__(self, data: Any, budget: Budget) -> None:
        super().__init__(data, budget)
        scales = [(routes.RELATIVE, _("per cent of the level")), (routes.ABSOLUTE, budget.measurand.unit)]
        self.fields["published_scale"].choices = scales  # type: ignore[attr-defined]
        method = budget.measurand.method
        self.of_method = {
            "s_r": method.published_sr_pct,
            "s_R": method.published_reproducibility_pct,
            "published_scale": routes.RELATIVE,
        }
        self.initial = self.of_method | dict(self.initial)

    def clean(self) -> None:
        given = self.cleaned_data
        self.require_ascending("s_r", "s_R", may_equal=True)
        for name, other in (("s_r", "s_R"), ("s_R", "s_r")):
            if name in given and given[name] is None and given.get(other) is not None:
                self.add_error(name, _("Give both figures."))
            elif given.get(name) is not None and given[name] <= 0:
                self.add_error(name, _("This must be above zero."))

    def options(self) -> dict[str, Any]:
        """Figures equal to the method's are not copied, so that they go on following it."""
        given = super().options()
        follows = all(given[name] == value for name, value in self.of_method.items())
        return {name: value for name, value in given.items() if not (follows and name in self.of_method)}


class ModifiedForm(RouteForm):
    base_budget = BudgetChoice(Budget.objects.none(), label=_("The base method's budget"), empty_label="…")

    def __init__(self, data: Any, budget: Budget) -> None:
        super().__init__(data, budget)
        offered = other_budgets(budget, budget.options.get("base_budget"))
        self.fields["base_budget"].queryset = offered  # type: ignore[attr-defined]
        if "base_budget" not in self.initial:
            self.initial["base_budget"] = likely.pk if (likely := likely_base(budget)) else None

    def options(self) -> dict[str, Any]:
        return {"base_budget": self.cleaned_data["base_budget"].pk}


def likely_base(budget: Budget) -> Budget | None:
    """The one already chosen, or else the base method's budget for the same analyte."""
    found = Budget.objects.filter(retired=False).select_related("measurand__method", "measurand__matrix").order_by("pk")
    if chosen := budget.options.get("base_budget"):
        return found.filter(pk=chosen).first()
    return found.filter(
        measurand__method=budget.measurand.method.base_id or 0, measurand__key=budget.measurand.key
    ).first()


class HorwitzForm(RouteForm):
    function = forms.ChoiceField(
        label=_("Function"),
        widget=forms.RadioSelect,
        initial=routes.HORWITZ,
        choices=[
            (routes.HORWITZ, _("Horwitz, as in the Codex guidance for residues")),
            (THOMPSON, _("Thompson, which is smaller below 120 µg/kg and above 138 g/kg")),
        ],
    )


ROUTE_FORMS: dict[str, type[RouteForm]] = {
    routes.STANDARD: StandardForm,
    routes.MODIFIED: ModifiedForm,
    routes.HORWITZ: HorwitzForm,
}
