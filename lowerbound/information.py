"""KL without cancellation, and the regret that a bound on KL forces, for any construction."""

from auction.quantities import Computed, Quantity
from lowerbound.arithmetic import Arithmetic


def log_gap(excess: Quantity, lib: Arithmetic) -> Computed:
    """u - log(1 + u). KL is a sum of these, none negative, so its terms cannot cancel."""
    return excess - lib.log1p(excess)


def bernoulli_kl(mean: Quantity, lift: Quantity, lib: Arithmetic) -> Computed:
    """kl(mean, mean + lift)."""
    return mean * log_gap(lift / mean, lib) + (1 - mean) * log_gap(-lift / (1 - mean), lib)


def pinsker_regret(
    horizon: Quantity, cells: Quantity, height: Quantity, mean_kl: Quantity, lib: Arithmetic
) -> Computed:
    """The paper's testing argument, for any bound `mean_kl` on a round's KL averaged over cells."""
    return height * horizon / 4 * (1 - 1 / cells - lib.sqrt(horizon * mean_kl / 2))


def sequential_regret(
    chance: Quantity, root: Quantity, height: Quantity, mean_kl: Quantity, lib: Arithmetic
) -> Computed:
    """This project's bound L = (eps/D) (y - q - q log(y/q)), with q = `chance` and y = `root`."""
    return height / mean_kl * chance * log_gap(root / chance - 1, lib)
