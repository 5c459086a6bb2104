"""Any family of one-peaked bumps on a plateau of utility, with the value 1."""
