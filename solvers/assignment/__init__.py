"""Weighted bipartite b-matching by auction."""
