"""Files of bids: from bytes to rows, to columns, to numbers, to a law."""
