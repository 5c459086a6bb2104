"""Rules for every claim, present and future."""

import pytest

from auction import InputError
from verify import Verdict, decide, ledger
from verify.claim import Role, verdict_of

EVERY_CLAIM = list(ledger.by_id().values())
STANDING = [claim for claim in EVERY_CLAIM if claim.on_record.stands]


@pytest.fixture(scope="module")
def decisions():
    return {one.id: one for top in decide() for one in (top, top.repair) if one}


@pytest.mark.parametrize("claim", EVERY_CLAIM, ids=lambda claim: claim.id)
def test_the_computed_verdict_is_the_one_on_record(decisions, claim):
    decision = decisions[claim.id]
    assert decision.verdict == claim.on_record, decision.evidence
    if not decision.verdict.stands:
        assert decision.witness
        assert decision.reading
        assert decision.fault
        assert decision.repair.verdict.stands


@pytest.mark.parametrize("claim", STANDING, ids=lambda claim: claim.id)
def test_a_claim_that_stands_rejects_its_wrong_variants(claim):
    assert claim.wrong_variants
    for name, arguments in claim.wrong_variants.items():
        steps = list(claim.check(**arguments))
        assert not verdict_of(steps).stands, name
        assert any(step.holds is False and step.role is not Role.SLIP for step in steps), name


def test_all_21_numbered_statements_are_decided_in_the_papers_order(decisions):
    lemmas = [f"Lemma {number}" for number in range(1, 18)]
    others = ["Corollary 1", lemmas[4], "Theorem 2", "Theorem 3", "Corollary 4"]
    assert [d.paper for d in decisions.values() if d.numbered] == [
        *lemmas[:4],
        *others,
        *lemmas[5:],
    ]


def test_ids_are_unique():
    assert len(EVERY_CLAIM) == sum(map(len, ledger.ids_by_topic().values()))


@pytest.mark.parametrize("name", ["lemma-17", "Lemma 17", "lemma17", "lem:path-inverse-bound"])
def test_a_claim_is_found_by_id_number_or_label(name):
    assert ledger.find(name).paper == "Lemma 17"


def test_an_unknown_claim_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'bump-slope'"):
        ledger.find("bump_slop")


def test_a_broken_product_formula_breaks_its_claim_and_what_depends_on_it(monkeypatch):
    from upperbound.learners.paper import formulas

    monkeypatch.setattr(
        formulas, "survives", lambda best, mine, threshold: best - mine <= threshold / 2
    )
    assert [d.verdict for d in decide(["lemma-12", "lemma-7-repaired"])] == [Verdict.UNPROVEN] * 2
