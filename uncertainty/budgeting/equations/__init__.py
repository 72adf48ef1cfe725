"""Budgets that come from a measurement equation."""
