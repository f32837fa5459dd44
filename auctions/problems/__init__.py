"""Allocation problems without prices: reading them, solving them, and naming the answer."""
