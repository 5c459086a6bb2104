"""Theorem 3, and this project's certified bound."""
