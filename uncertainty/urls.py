"""Every route. Each module of views lists its own."""

from django.urls import include, path

from uncertainty.api.errors import PREFIX
from uncertainty.discovery import declared

urlpatterns = [route for routes in declared("uncertainty.views", "urlpatterns") for route in routes]
urlpatterns.append(path(PREFIX.lstrip("/"), include("uncertainty.api.urls")))
