"""Hosted auctions: their people, rules, sealed bids, closing and results."""
