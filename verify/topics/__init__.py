"""The claims, a module for each topic. Each module lists its own in `CLAIMS`.

One whose checks run compiled learners sets `RUNS_LEARNERS`, so that a report can leave it for last.
"""
