"""Offers that may fall through: Chavan, Kumar and Xu, "Stochastic Matching in Hypergraphs"."""
