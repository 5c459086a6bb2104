"""`shillproof report`, told the worst bumps in reports/ instead of searching for them.

No search can be quicker, so this bounds what a better one could save. It takes the command's flags.
"""

import sys
from pathlib import Path

from upperbound.studies import worst_case
from upperbound.studies.bumps import Bump

STORED = Path(__file__).resolve().parents[1] / "reports"


def told(efforts, sweep, seed, stage):
    from shillproof.report.folder import read_results

    stored = read_results(STORED)
    banded = (promise.worst for promise in stored.banded)
    studies = {"rates": stored.rates.points, "tuned": stored.tuned, "sliding": stored.sliding}
    bumps = {
        (case.learner, case.horizon, case.gamma): Bump(case.cells, case.height, case.cell)
        for case in {**studies, "banded": banded}[stage]
    }
    worst = {
        at: (bumps[at.learner, at.horizon, at.gamma], effort.fresh_runs)
        for at, effort in efforts.items()
    }
    return worst_case.measure(worst, sweep, seed, f"{stage}: measure")


if __name__ == "__main__":
    worst_case.worst_cases = told  # before the studies import it

    from shillproof.cli import main

    sys.argv.insert(1, "report")
    main()
