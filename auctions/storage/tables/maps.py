"""Maps of the lots."""
