"""The report: compute the results once, then derive every file from them."""
