"""Sections 2 and 3.1: the reports, the best bid, and the shape of utility."""
