"""Uncertainty from a measurement equation: by the law of propagation (JCGM 100) and by Monte Carlo (JCGM 101)."""
