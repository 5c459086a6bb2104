"""Run a learner that Coq defines, and have Coq prove numbers of it."""

import shutil
import subprocess
from pathlib import Path

import pytest

from verify.kernel import PROOFS

NEEDS_COQ = pytest.mark.skipif(
    not (shutil.which("coqc") and shutil.which("ocamlopt")), reason="Coq is not installed"
)
TERMS = "Chance", "Definitions", "Regular", "Banded", "Laddered"
PREAMBLE = """
From Coq Require Import Reals Lra Lia.
From Interval Require Import Tactic.
From Shillproof Require Import Definitions Banded Laddered.
Open Scope R_scope.
Ltac enclose := interval with (i_prec 120).
Lemma floor_is x z : IZR z <= x < IZR z + 1 -> Int_part x = z.
Proof. intros. unfold Int_part. rewrite <- (tech_up x (z + 1)); rewrite ?plus_IZR; lia || lra. Qed.
Lemma ceiling_is x z : 0 <= IZR z - x < 1 -> round_up x = IZR z.
Proof. intros. unfold round_up. rewrite (floor_is _ (- z)); rewrite opp_IZR; lra. Qed.
Lemma size_is x z : (0 <= z)%Z -> 0 <= IZR z - x < 1 -> INR (grid_of_size x) = IZR z.
Proof.
  intros. unfold grid_of_size, round_down.
  rewrite (ceiling_is x z), (floor_is _ z), INR_IZR_INZ, Z2Nat.id; auto; lra.
Qed.
"""


def build(folder, learner):
    """A program that plays the extracted learner, in a folder where `prove` then works."""
    here = Path(__file__).parent
    sources = *(PROOFS / f"{name}.v" for name in TERMS), here / "Extract.v"
    for source in (*sources, here / f"replay_{learner}.ml"):
        shutil.copy(source, folder)
    for command in (
        *(f"coqc -Q . Shillproof {source.name}" for source in sources),
        f"rm {learner}.mli",  # it would hide that the reals are floats
        f"ocamlopt -w -a {learner}.ml replay_{learner}.ml -o replay",
    ):
        done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    return folder / "replay"


def replay(program, numbers):
    """The numbers of its bids, and the rows of its bands."""
    text = " ".join(repr(float(number)) for number in numbers)
    done = subprocess.run([program], input=text, capture_output=True, text=True, timeout=200)
    chosen, *rows = done.stdout.splitlines()
    return list(map(int, chosen.split())), rows


def prove(folder, goals):
    (folder / "Goals.v").write_text("\n".join((PREAMBLE, *goals)))
    command = ["coqc", "-Q", ".", "Shillproof", "Goals.v"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
