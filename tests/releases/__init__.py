"""What each release stored and offered, in a folder of its own. `python -m tests.releases` adds this release's.

The data are the examples and simulated records. Once released, a folder is never changed.
"""

import re
from pathlib import Path

import lxml.html

FOLDER = Path(__file__).parent
DATABASE, BACKUP, PRINTED, INTERFACE = "incerta.sqlite3.xz", "backup.zip", "printed.json", "interface.txt"


def figures(page):
    """The decimal numbers and hashes on a printed page. The wording around them is free to change."""
    text = " ".join(lxml.html.fromstring(page).xpath("//body//text()[not(ancestor::svg or parent::script)]"))
    return sorted(set(re.findall(r"\b[0-9a-f]{64}\b|\b\d+\.\d+\b", text)))
