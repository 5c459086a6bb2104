"""Limits that several of the kernel's theorems share. docs/proofs.md has the reasons in full."""

FINITE_LAWS = (
    "The buyer and the shill have finitely many bids. That loses nothing, since only the cells "
    "that their bids fall in are counted."
)
FINITE_VALUES = "The values are finitely many, as they are once the learner has rounded them."
FINITELY_MANY_VALUES = (
    "The values are finitely many, and may be any number. Rounding any other values to T points "
    "adds at most 1 to regret, which the kernel checks for one round."
)
ASYMPTOTIC = (
    f"{FINITELY_MANY_VALUES} The kernel shows that regret over the rate tends to 0, and the "
    "witness's figures are from the steps alone."
)
FINITE_LENGTHS = "The epoch's length has finitely many outcomes, as it does within a horizon."
FINITE_LEARNERS = (
    "In each round the learner draws from finitely many bids. Any other learner is a mixture of "
    "such learners, and a bound on the mean passes to mixtures; the kernel does not check that "
    "step."
)
FINITE_OUTCOMES = (
    "A round has finitely many outcomes, and independent parts count as one joint outcome. For "
    "Gaussian outcomes the same argument, with integrals for its sums, is on paper."
)
ROUNDED_REPORTS = (
    "Bids and reports lie on a grid, which may be any finite one. The limit of ever finer grids "
    "is not in the kernel."
)
FIRST_MESH = (
    "The kernel has the simplest witness: a uniform buyer at the value 1/2, with a first mesh of "
    "1, which is our choice. The other witness is checked by the steps alone."
)
ACCURATE_EPOCHS = (
    "The kernel takes the estimates of epochs 0 to 2 to be within their radii, and bounds the loss "
    "of every later round. That this is likely, and that those epochs are short, is on paper."
)
ANY_LAW_ON_THE_GRID = (
    "Regret is from the true CDF. The feedback comes from laws with finitely many bids that match "
    "the true ones on the learner's grid, which is all that it compares a bid with."
)
