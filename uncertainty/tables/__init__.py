"""Pasted text and files to typed tables. No Django."""
