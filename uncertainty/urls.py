"""Every route. Each module of views lists its own."""

from uncertainty.discovery import declared

urlpatterns = [route for routes in declared("uncertainty.views", "urlpatterns") for route in routes]
