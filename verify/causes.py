"""Why claims fail as printed. Many share a cause, so a reader should count these and not them."""

from dataclasses import dataclass
from enum import StrEnum


class Weight(StrEnum):
    FLAW = "flaw"  # a main theorem fails, or loses its proof
    GAP = "gap"  # an argument is missing, and nothing suggests that the result is false
    EDGE_CASE = "edge case"  # a side lemma needs one more hypothesis
    SLIP = "slip"  # the text is wrong and its evident meaning is right


@dataclass(frozen=True)
class Cause:
    id: str
    weight: Weight
    title: str
    consequence: str


LOST_OPTIMUM = Cause(
    "lost-optimum",
    Weight.FLAW,
    "Elimination can lose the best bid for good",
    "The hull of the surviving grid bids drops the bids beside it, and the optimum can be one of "
    "them. Algorithm 3 then has linear regret. Padding the hull by one step keeps the optimum, "
    "given a bounded density.",
)
UNIFORM_PLAY = Cause(
    "uniform-play",
    Weight.FLAW,
    "Uniform play gathers too few reports",
    "A report informs only the bids above the one played, so the lowest edge is starved. Epochs "
    r"then need the order of $1/\gamma$ where the rate needs $1/\sqrt{\gamma}$. Playing the left "
    "end on half of the optimistic rounds restores that in every case searched. What this costs "
    "in regret is measured, and not proved.",
)
OUTSIDE_ASSUMPTION = Cause(
    "outside-assumption-1",
    Weight.FLAW,
    "The hard instances do not meet Assumption 1",
    "So the lower bound is proved for a wider class of markets than it states: those whose "
    "utility has interval level sets. On that class its proof stands. Under Assumption 1, other "
    r"markets give the printed rate for $\gamma \ge T^{-2/5}$. Below that, the rate there is "
    r"$T^{3/5}$ up to logarithms, so no one constant makes the statement true.",
)
DEPENDENT_TERMS = Cause(
    "dependent-terms",
    Weight.GAP,
    "Two concentration bounds are applied to dependent terms",
    "No violation of either statement was seen.",
)
DEGENERATE_OPTIMA = Cause(
    "degenerate-optima",
    Weight.EDGE_CASE,
    "Two lemmas on the best bid each need one more hypothesis",
    "They fail where the reports promise no profit, or at a kink. Neither theorem uses them.",
)
UNCAPPED_RADII = Cause(
    "uncapped-radii",
    Weight.SLIP,
    "Radii should be capped at 1",
    "An unplayed bid has an infinite radius as defined, while the proof of Lemma 8 takes radii to "
    "be at most 1.",
)
POOLED_ROWS = Cause(
    "pooled-rows",
    Weight.SLIP,
    "The count of suffix rows is not defined",
    "The path bound holds if it counts the rows built with the value at hand. It then says nothing "
    "of learning across values.",
)
TYPOS = Cause("typos", Weight.SLIP, "Typos and loose constants", "None changes a result.")

CAUSES = (
    LOST_OPTIMUM,
    UNIFORM_PLAY,
    OUTSIDE_ASSUMPTION,
    DEPENDENT_TERMS,
    DEGENERATE_OPTIMA,
    UNCAPPED_RADII,
    POOLED_ROWS,
    TYPOS,
)
