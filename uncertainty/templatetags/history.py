"""Audit events in templates."""

from django import template

from uncertainty.reports.history import kind_of_record

register = template.Library()
register.filter(kind_of_record)
