"""The paper's Algorithms 3 to 5, as printed and repaired."""
