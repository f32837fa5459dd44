"""Iterated packing: a vertex of the LP in, a lottery over integral solutions out."""
