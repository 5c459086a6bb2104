"""`tuned`: the paper's idea with constants chosen by experiment."""
