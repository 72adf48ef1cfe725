"""A sampling study on paper, and its maps."""

from dataclasses import replace

from django.utils.translation import gettext as _

from uncertainty.budgeting.sampling_map import outdated
from uncertainty.budgeting.study_data import describe_study
from uncertainty.models import Study
from uncertainty.procedures.sampling import MAP, SAMPLING
from uncertainty.reports.document import Block, Document, Facts, Heading, Paragraph
from uncertainty.reports.study import result_blocks, study_document


def _if_outdated(drawn: Study) -> list[Block]:
    return [Paragraph(_("Warning: %(text)s") % {"text": moved})] if (moved := outdated(drawn)) else []


def _map(drawn: Study) -> Document:
    document = study_document(drawn)
    return replace(document, blocks=[*_if_outdated(drawn), *document.blocks])


def _sampling_study(study: Study) -> Document:
    """With its plan named, and its maps."""
    document, plan = study_document(study), study.sampling_plan
    blocks = list(document.blocks)
    if plan:
        blocks.insert(1, Facts([(_("Sampling plan"), f"{plan.code} · {plan.title}")]))
    for drawn in study.maps.filter(retired=False).order_by("pk"):
        blocks += [Heading(drawn.title), Paragraph(drawn.notes), *_if_outdated(drawn)]
        blocks += result_blocks(describe_study(drawn), study.measurand.unit, level=2)
    return replace(document, blocks=blocks)


STUDY_DOCUMENTS = {SAMPLING: _sampling_study, MAP: _map}
