"""What an audit pack is to cover."""

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import DateInput
from uncertainty.models import Method
from uncertainty.reports.pack.scope import Depth, Scope


class _MethodField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Method) -> str:
        return " · ".join([obj.code, obj.title, *([str(_("Retired"))] if obj.retired else [])])


class PackForm(Form):
    method = _MethodField(
        Method.objects.only("code", "title", "retired").order_by("retired", "is_example", "key"),
        label=_("Method"),
        required=False,
        empty_label=_("The whole laboratory"),
    )
    first = forms.DateField(
        label=_("From"), required=False, widget=DateInput(), help_text=_("Leave it empty to start at the beginning.")
    )
    last = forms.DateField(label=_("Until"), widget=DateInput())
    depth = forms.TypedChoiceField(
        label=_("Depth of the PDF"),
        choices=Depth.choices,
        coerce=int,
        widget=forms.RadioSelect,
        help_text=_("The raw data, the frozen versions and the workbooks come with it at every depth."),
    )
    language = forms.ChoiceField(label=_("Language of the pack"), choices=settings.LANGUAGES)
    layout = (Section(["method", "first last", "depth", "language"]),)

    def clean(self) -> None:
        self.require_period("first", "last")

    def scope(self) -> Scope:
        return Scope(*(self.cleaned_data[name] for name in ("method", "first", "last", "depth")))
