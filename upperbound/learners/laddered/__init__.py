"""`laddered`: our learner with regret T^(3/5) under Assumption 1. proofs/Laddered.v defines it."""
