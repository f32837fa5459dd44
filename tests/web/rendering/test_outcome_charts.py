import random

import pytest

import lotwise
from web.rendering import outcome_charts


def drawn(outcome, focus=""):
    graph = outcome_charts.graph(outcome, focus)
    bidders, lots = ([name for name, _ in side] for side in (graph.bidders, graph.lots))
    lines = {
        (bidders[int(left / 100 * len(bidders))], lots[int(right / 100 * len(lots))])
        for left, right, kind in graph.links
        if kind == "won"
    }
    return graph, bidders, lots, lines


def wins(outcome):
    return {(winner.bidder, lot) for winner in outcome.winners for lot in winner.lots}


@pytest.mark.parametrize(
    "bids",
    [
        pytest.param([("ann", f"L{n}", 9) for n in range(8)], id="many wins of one bidder"),
        pytest.param([("ann", [f"L{n}" for n in range(20)], 9)], id="a whole farm"),
        pytest.param(
            [(f"b{n}", "A", 50 + n) for n in range(15)] + [(f"w{n}", f"L{n}", 9) for n in range(6)],
            id="small winners behind a large one's rivals",
        ),
    ],
)
def test_every_winning_line_is_drawn_where_there_is_room(bids):
    outcome = lotwise.clear(bids, mechanism="greedy", max_wins=10)
    graph, _, _, lines = drawn(outcome)
    assert (lines, graph.wins_left_out) == (wins(outcome), 0)


@pytest.mark.parametrize("seed", range(12))
def test_a_win_between_shown_names_is_drawn_and_the_rest_are_counted(seed):
    rng, names = random.Random(seed), [f"L{n}" for n in range(10 + 8 * seed)]
    bids = [
        (f"b{rng.randrange(5 + 3 * seed)}", rng.sample(names, rng.choice([1, 1, 2, 3])), n + 1)
        for n in range(150)
    ]
    outcome = lotwise.clear(bids, mechanism="greedy", max_wins=9)
    for focus in ("", bids[0][0], bids[0][1][0]):
        graph, bidders, lots, lines = drawn(outcome, focus)
        assert lines == {(b, lot) for b, lot in wins(outcome) if b in bidders and lot in lots}
        missing = [w for w in outcome.winners if {(w.bidder, lot) for lot in w.lots} - lines]
        assert graph.wins_left_out == len(missing)
