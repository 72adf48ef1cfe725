"""Incerta: measurement uncertainty for testing laboratories."""

__version__ = "0.1.1"
