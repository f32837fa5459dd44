"""Records and receipts: their format, and how they are signed, written and read."""
