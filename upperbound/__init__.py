"""Learners, their certificates, the simulation engines, sweeps and rate fits."""
