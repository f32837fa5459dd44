from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from solvers.packing import ranges

TICKETS = 20
sets = st.sets(st.integers(0, TICKETS - 1))


def as_ranges(tickets):
    return ranges.union((ticket, ticket + 1) for ticket in tickets)


def as_set(pieces):
    assert all(a < b for a, b in pairwise(cut for piece in pieces for cut in piece))
    return {ticket for start, end in pieces for ticket in range(start, end)}


@given(sets, sets)
def test_ranges_behave_as_sets(left, right):
    a, b = as_ranges(left), as_ranges(right)
    assert ranges.size(a) == len(left)
    assert as_set(ranges.union(a, b)) == left | right
    assert as_set(ranges.intersection(a, b, TICKETS)) == left & right
    assert as_set(ranges.complement(a, TICKETS)) == set(range(TICKETS)) - left


@given(sets, st.integers(0, TICKETS), st.integers(0, TICKETS - 1))
def test_take_goes_round_from_its_first_ticket(tickets, count, first):
    in_turn = sorted(tickets, key=lambda ticket: (ticket - first) % TICKETS)
    assert as_set(ranges.take(as_ranges(tickets), count, first)) == set(in_turn[:count])
