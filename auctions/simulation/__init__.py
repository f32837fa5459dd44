"""A laboratory for bidders' strategies: markets, populations, measures and equilibria."""
