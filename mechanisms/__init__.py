"""Bids in, allocation and prices out: pure functions that know bidders and money."""
