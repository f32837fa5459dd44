"""What solvers are given and hand back: the hypergraph, the kinds of problem, and the checker."""
