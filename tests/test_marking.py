"""Strings that are marked for translation where `makemessages` cannot see them."""

import ast

import polib

from mu_site.catalogues import FOLDER

MARKS = {"_", "gettext", "Phrase"}


def marked_in_f_strings(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        for call in ast.walk(node) if isinstance(node, ast.JoinedStr) else ():
            is_marked = isinstance(call, ast.Call) and getattr(call.func, "id", "") in MARKS
            if is_marked and isinstance(call.args[0], ast.Constant):
                yield call.args[0].value


def test_what_is_marked_inside_an_f_string_is_translated():
    """gettext does not look there, so such a string is translated only if it is also marked elsewhere."""
    catalogue = polib.pofile(str(FOLDER / "es" / "LC_MESSAGES" / "django.po"))
    translated = {entry.msgid_with_context for entry in catalogue.translated_entries()}
    marked = {(path.name, text) for path in FOLDER.parent.rglob("*.py") for text in marked_in_f_strings(path)}
    assert {(name, text) for name, text in marked if text not in translated} == set()
