"""`banded`, whose regret bound the kernel checks. proofs/Banded.v defines the same learner."""
