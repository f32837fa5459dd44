"""Lots, bids, rules, money, outcomes and proofs: the frozen types that all mechanisms share."""
