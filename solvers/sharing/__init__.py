"""Sharing items fairly: Asadpour, Feige and Saberi, "Santa Claus Meets Hypergraph Matchings"."""
