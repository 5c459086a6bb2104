"""Theorem 2 and its lemmas."""
