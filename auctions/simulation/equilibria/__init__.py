"""Bayes–Nash equilibria of small markets."""
