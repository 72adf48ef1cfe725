"""Linking a record to the files that it came from."""

from django import template

from uncertainty.importing.original import imports_into

register = template.Library()
register.filter("imports_into", imports_into)
