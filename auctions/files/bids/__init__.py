"""From tables, and from CATS files, to bids, lots and winners."""
