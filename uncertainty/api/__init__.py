"""The JSON API, version 1. Routes and fields may be added; those that exist never change."""
