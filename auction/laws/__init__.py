"""Probability laws on [0, 1]."""
