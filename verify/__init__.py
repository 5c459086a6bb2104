"""The claims of the paper, and the methods that decide them."""
