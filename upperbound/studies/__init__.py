"""Experiments: each fixes its settings, runs a sweep and returns a frozen record."""
