"""What the shipped proofs cover. None of this needs Coq."""

import re

import pytest

from lowerbound.planted import paper
from lowerbound.regular import formulas as regular
from upperbound.learners.laddered import plan as laddered
from verify import Verdict, kernel, ledger, list_constants
from verify.topics.lower.discrete_markets import DIVISOR
from verify.topics.upper.banded_bound import ONE_VALUE_RATE_FACTOR, VARYING_RATE_FACTOR

CLAIMS = list(ledger.by_id().values())
RECORD = kernel.current_record()


def source(name):
    return (kernel.PROOFS / name).read_text()


def test_the_record_is_current_for_every_claim_that_names_a_theorem():
    assert RECORD, "run `make proofs`"
    assert [c.id for c in CLAIMS if c.theorems and not RECORD.kernel(c, kernel.ON_RECORD)] == []


def test_every_theorem_belongs_to_a_claim():
    stated = set(re.findall(r"^Theorem (\w+)", source("Statements.v"), re.M))
    assert stated == {name for claim in CLAIMS for name in claim.theorems}


def test_every_theorem_with_hypotheses_has_an_example():
    conditional = {n for n, t in RECORD.theorems.items() if t.statement.startswith("forall")}
    met = set(re.findall(r"hypotheses_of\s+\((\w+)", source("Examples.v")))
    assert conditional - met == {"lemma_4_ends"}


def test_every_numbered_statement_and_repair_that_is_proved_has_a_theorem():
    repairs = [claim.repair for claim in CLAIMS if claim.repair]
    numbered = [claim for claim in CLAIMS if re.fullmatch(r"\w+ \d+", claim.paper)]
    numbered = [claim for claim in numbered if not claim.paper.startswith("Section")]
    proved = [claim for claim in (*numbered, *repairs) if claim.on_record == Verdict.PROVED]
    assert [claim.id for claim in proved if not claim.theorems] == []
    assert sum(bool(c.theorems or (c.repair and c.repair.theorems)) for c in numbered) == 17


def test_only_a_proof_or_a_refutation_names_a_theorem():
    assert {c.on_record for c in CLAIMS if c.theorems} == {Verdict.PROVED, Verdict.REFUTED}


def test_a_proof_by_steps_alone_says_how_they_carry_it():
    loose = [c for c in CLAIMS if c.on_record == Verdict.PROVED and not c.theorems]
    assert loose
    assert [claim.id for claim in loose if not claim.argument] == []


@pytest.mark.parametrize(
    ("theorem", "part"),
    [
        ("minimax_lower_bound", f"rate T gamma / {DIVISOR} <="),
        ("minimax_rate", f"<= {ONE_VALUE_RATE_FACTOR} * log_horizon T * rate T gamma"),
        ("banded_varying_values_rate", f"<= {VARYING_RATE_FACTOR} * Rpower"),
        ("regular_lower_bound", f"regular_rate T gamma / {regular.DIVISOR} <="),
        ("regular_lower_bound", f"/ ({1 / regular.rounding_for(1, 1)} * INR N * INR T ^ 2)"),
        ("laddered_upper_bound", f"+ {laddered.WIDTH_FACTOR} * omega"),
        ("laddered_rate", f"<= {laddered.RATE_FACTOR} * Rpower"),
        ("regular_minimax_rate", f"<= {laddered.RATE_FACTOR} * Rpower"),
        ("regular_minimax_rate", f"regular_rate T gamma / {regular.DIVISOR} <="),
        ("local_kl", f"<= {paper.LOCAL_KL} * h * eps ^ 2"),
        ("bernoulli_bound", f"<= {paper.BERNOULLI_KL} *"),
        ("tuning", f"/ h) <= {paper.KL_BUDGET}"),
        ("lemma_17", f"<= {list_constants()['path_inverse'].sharp} * least_of_three"),
    ],
)
def test_a_theorem_has_the_products_constant(theorem, part):
    assert "".join(part.split()) in "".join(RECORD.theorems[theorem].statement.split())
