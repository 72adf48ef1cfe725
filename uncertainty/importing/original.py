"""Looking into the stored file of an import."""

import numpy as np

from uncertainty.importing.answers import Answers
from uncertainty.importing.plan import source_of
from uncertainty.models import Import, Study
from uncertainty.phrases import Refusal
from uncertainty.tables.grid import text_of


def row_of(record: Import, number: int) -> list[tuple[str, str]] | None:
    """Each header with its cell, if the table has a row of this number."""
    try:
        frame = source_of(record.file.content, Answers.from_json(record.settings)).frame
    except Refusal:
        return None
    for index in np.flatnonzero(frame.numbers == number).tolist():
        return [(str(heading), text_of(frame.columns[heading.position][index])) for heading in frame.headings]
    return None


def imports_into(study: Study) -> list[Import]:
    """Those whose rounds it holds."""
    done = Import.objects.filter(method=study.measurand.method_id, kind=Import.Kind.ROUNDS, status=Import.Status.DONE)
    return [each for each in done.order_by("pk") if any(one["study"] == study.pk for one in each.summary["rounds"])]
