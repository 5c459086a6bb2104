"""Learners that users bring: what they are given, and how their code travels."""
