"""The paper's construction: a bump in one cell of a plateau, its KL and its certified bound."""
