"""Methods and matrices."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions.methods import save_matrix, save_method
from uncertainty.forms.methods import MatrixForm, MethodForm
from uncertainty.models import Matrix, Method
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.listing import listing
from uncertainty.views.saving import form_page, posted


@for_readers
def methods(request: Request) -> HttpResponse:
    found = Method.objects.filter(retired="retired" in request.GET)
    found = found.annotate(measurand_count=Count("measurands", filter=Q(measurands__retired=False)))
    orders = {"code": "key", "title": "title", "measurands": "measurand_count"}
    return render(request, "methods/list.html", {"methods": listing(request, found, ["key", "title"], orders, "code")})


@for_editors
def method_new(request: Request) -> HttpResponse:
    form = MethodForm(posted(request))

    def act() -> str:
        return reverse("measurand_new", args=[save_method(request.actor, form.record()).pk])

    return form_page(request, form, act, _("New method"), done=_("The method is saved. Now say what it measures."))


@for_editors
def method_edit(request: Request, pk: int) -> HttpResponse:
    form = MethodForm(posted(request), instance=get_object_or_404(Method, pk=pk))
    return form_page(
        request, form, lambda: save_method(request.actor, form.record()), _("Edit the method"), record=form.instance
    )


@for_readers
def matrices(request: Request) -> HttpResponse:
    found = Matrix.objects.select_related("group")
    listed = listing(request, found, ["key", "group__key"], {"name": "key", "group": "group__key"}, "name")
    return render(request, "methods/matrices.html", {"matrices": listed})


@for_editors
def matrix_edit(request: Request, pk: int | None = None) -> HttpResponse:
    form = MatrixForm(posted(request), instance=None if pk is None else get_object_or_404(Matrix, pk=pk))
    title = _("Edit the matrix") if pk else _("New matrix")
    return form_page(
        request, form, lambda: save_matrix(request.actor, form.record(), form.cleaned_data["group_name"]), title
    )


urlpatterns = [
    path("methods/", methods, name="methods"),
    path("methods/new/", method_new, name="method_new"),
    path("methods/<int:pk>/edit/", method_edit, name="method_edit"),
    path("matrices/", matrices, name="matrices"),
    path("matrices/new/", matrix_edit, name="matrix_new"),
    path("matrices/<int:pk>/edit/", matrix_edit, name="matrix_edit"),
]
