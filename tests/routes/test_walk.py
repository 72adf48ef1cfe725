from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from tests.routes import ANYONE
from tests.routes.site import all_routes, small_laboratory
from uncertainty.models import AuditEvent

pytestmark = pytest.mark.django_db


def served_names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from served_names(
                pattern.url_patterns, f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix
            )
        else:
            yield f"{prefix}{pattern.name}"


def test_the_walk_knows_every_route():
    """Those that take a token have their own walk, in tests/api/test_access.py."""
    served = {name for name in served_names(get_resolver().url_patterns) if not name.startswith("api:")}
    assert served | {"api:docs", "api:openapi-json"} == {route.name for route in all_routes(small_laboratory())}


def is_refused(response):
    return response.status_code in (401, 403, 405) or response.get("Location", "").startswith(
        reverse("sign_in") + "?next="
    )


@pytest.mark.parametrize("who", sorted(ANYONE))
def test_each_route_admits_only_its_roles(who):
    site = small_laboratory()
    client, wrong = Client(), []
    if who != "anonymous":
        client.force_login(site.users[who])
    signed_in = deepcopy(client.cookies)
    for route in all_routes(site):
        for method, allowed in (("get", route.get), ("post", route.post)):
            with transaction.atomic():
                events = AuditEvent.objects.count()
                response = getattr(client, method)(reverse(route.name, args=route.args))
                changed = AuditEvent.objects.count() != events
                transaction.set_rollback(True)
            admitted = response.status_code < 400 and not is_refused(response)
            if not (admitted if who in allowed else is_refused(response) and not changed) or (
                method == "get" and changed
            ):
                wrong.append((method, route.name, response.status_code))
            client.cookies = deepcopy(signed_in)
    assert wrong == []
