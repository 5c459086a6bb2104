"""The claims, by part of the paper. Each module, at any depth, lists its own in `CLAIMS`.

A module whose name starts with an underscore holds what its neighbours share, and no claims.
"""
