import pytest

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
