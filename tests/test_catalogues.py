import re

import polib
import pytest

from mu_site.catalogues import FOLDER

PLACE = re.compile(r"%\(\w+\)[sd]|%%|\{[^{}]*\}")


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*/LC_MESSAGES/*.po")), ids=lambda path: path.parts[-3])
def test_each_translation_has_the_places_of_its_original(path):
    """`make check` finds the strings that have no translation."""
    entries = polib.pofile(str(path)).translated_entries()
    wrong = [
        entry.msgid
        for entry in entries
        for text in entry.msgstr_plural.values() or [entry.msgstr]
        if sorted(PLACE.findall(text)) != sorted(PLACE.findall(entry.msgid_plural or entry.msgid))
    ]
    assert entries
    assert wrong == []
