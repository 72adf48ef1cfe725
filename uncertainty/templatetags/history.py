"""Audit events in templates."""

from django import template

from uncertainty.models import AuditEvent, Record
from uncertainty.models.audit import reference_to
from uncertainty.reports.history import kind_of_record

register = template.Library()
register.filter(kind_of_record)


@register.filter
def repeats_name_of(event: AuditEvent, record: Record) -> bool:
    """On a record's own page, its name is worth showing only where it was another."""
    return (event.record, event.label) == (reference_to(record), str(record))
