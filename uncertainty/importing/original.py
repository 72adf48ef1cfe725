"""Looking into the stored file of an import."""

import numpy as np

from uncertainty.importing.answers import Answers
from uncertainty.importing.plan import Source
from uncertainty.models import Import
from uncertainty.phrases import Refusal
from uncertainty.tables.grid import text_of


def row_of(record: Import, number: int) -> list[tuple[str, str]] | None:
    """Each header with its cell, if the table has a row of this number."""
    try:
        frame = Source.of(record.file.content, Answers.from_json(record.settings)).frame
    except Refusal:
        return None
    for index in np.flatnonzero(frame.numbers == number).tolist():
        return [(str(heading), text_of(frame.columns[heading.position][index])) for heading in frame.headings]
    return None
