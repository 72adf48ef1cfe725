"""Calling the API as a program does: with a token, and no cookies or CSRF token."""

import json

from django.test import Client

from uncertainty.actions.tokens import make_token


class Caller:
    def __init__(self, user=None, secret=None):
        self.secret = secret or make_token(user, f"Test {user.tokens.count()}")

    def send(self, method, path, body=None, key=None, **headers):
        """A body of text or bytes goes as it is."""
        headers = {"Authorization": f"Bearer {self.secret}"} | ({"Idempotency-Key": key} if key else {}) | headers
        content = body if isinstance(body, str | bytes) else "" if body is None else json.dumps(body)
        address = path if path.startswith("/api/") else f"/api/v1{path}"
        return Client(enforce_csrf_checks=True).generic(method, address, content, "application/json", headers=headers)

    def get(self, path):
        return succeeded(self.send("GET", path))

    def post(self, path, body, key=None):
        return succeeded(self.send("POST", path, body, key))

    def fault(self, path, body=None, method="POST", key=None):
        """The status, the code and the field."""
        response = self.send(method, path, body, key)
        error = response.json()["error"]
        assert error["message"]
        return response.status_code, error["code"], error["field"]


def succeeded(response):
    assert response.status_code in (200, 201), response.content
    return response.json()


def run(*results, **fields):
    return {"method": "M-1", "date": "2025-09-01", "batch": "B1", "results": list(results)} | fields


def spike(value=None, **fields):
    return {"analyte": "Chlorpyrifos", "series": "Spikes", "spike_level": 0.5, "value": value} | fields


def sample(*results, **fields):
    return {"matrix": "Tomato", "results": [{"analyte": "Chlorpyrifos"} | each for each in results]} | fields


def draft(*results, **fields):
    return sample(*results, sample_code="S-1", customer="Growers", analysed_from="2025-09-01") | fields
