from dataclasses import replace

import pytest
from scipy.sparse import csc_array

from solvers.model.hypergraph import Hypergraph


@pytest.mark.parametrize(
    ("edges", "extra", "cause"),
    [
        ([()], {}, "empty"),
        ([(0, 2)], {}, "no capacity"),
        ([(0, 1)], {"side": [0, 1]}, "exactly one"),
        ([(0, 1)], {"weights": [0.5]}, "whole numbers"),
        ([(0, 1)], {"weights": [1, 1]}, "one weight"),
    ],
)
def test_a_malformed_hypergraph_is_refused(edges, extra, cause):
    with pytest.raises(ValueError, match=cause):
        Hypergraph.of(edges, capacities=[1, 1], **extra)


def test_edges_and_a_matrix_state_the_same_problem():
    by_edges = Hypergraph.of([(0, 0, 2), (1,)], capacities=[3, 1, 1], copies=[5, 1])
    by_matrix = replace(by_edges, incidence=csc_array([[2.0, 0], [0, 1], [1, 0]]))
    for graph in (by_edges, by_matrix):
        assert graph.edges == [[0, 0, 2], [1]]
        assert graph.usage.toarray().tolist() == [[2, 0], [0, 1], [1, 0]]
        assert graph.columns == [[(0, 2), (2, 1)], [(1, 1)]]
        assert (graph.rank, graph.has_demands, graph.most_copies.tolist()) == (2, True, [1, 1])
