"""Printed output: one description of a document, set as a page or as a PDF."""
