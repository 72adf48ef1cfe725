"""What version 1 promises. `python -m tests.api.contract` adds new routes and fields to v1.txt."""

import json
import os
from pathlib import Path

import django

PROMISED = Path(__file__).with_name("v1.txt")


def _types(schema):
    """Each alternative apart, so that a type or a choice may be added, and none removed."""
    if "$ref" in schema:
        return [schema["$ref"].rpartition("/")[2]]
    if "anyOf" in schema:
        return [name for each in schema["anyOf"] for name in _types(each)]
    if "items" in schema:
        return [f"[{name}]" for name in _types(schema["items"])]
    return [json.dumps(each) for each in schema["enum"]] if "enum" in schema else [schema.get("type", "any")]


def _fields(owner, schema):
    for name, field in schema.get("properties", {}).items():
        yield f"{owner}.{name}", _types(field) + ([] if name in schema.get("required", ()) else ["optional"])


def _facts(description):
    for path, verbs in description["paths"].items():
        for verb, operation in verbs.items():
            name, status = operation["operationId"], min(operation["responses"])
            yield name, [f"{verb.upper()}:{path}", str(status)]
            for each in operation.get("parameters", ()):
                yield f"{name}?{each['name']}", _types(each["schema"])
            for part, body in (("body", operation.get("requestBody", {})), ("answer", operation["responses"][status])):
                for content in body.get("content", {}).values():
                    yield f"{name}:{part}", _types(content["schema"])
                    yield from _fields(f"{name}:{part}", content["schema"])
    for name, schema in description["components"]["schemas"].items():
        yield from _fields(name, schema)


def served():
    from uncertainty.api.urls import api

    return {subject: set(facts) for subject, facts in _facts(api.get_openapi_schema(path_prefix="/"))}


def promised():
    lines = PROMISED.read_text(encoding="utf-8").splitlines()
    return {subject: set(facts) for subject, *facts in (line.split("\t") for line in lines)}


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    before, now = promised(), served()
    merged = {subject: sorted(before.get(subject, set()) | now.get(subject, set())) for subject in before | now}
    PROMISED.write_text("".join("\t".join([name, *merged[name]]) + "\n" for name in sorted(merged)), encoding="utf-8")
