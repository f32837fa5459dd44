"""Hypergraphs and arrays in, solutions and certificates out. Nothing here knows of money."""
