import random
from contextlib import contextmanager
from itertools import pairwise

import pytest
from sqlalchemy import event

import lotwise
from benchmarks.market import benchmark_market, welfare_by_ticket
from tests.support.world import field_of
from web.rendering import outcome_charts


@contextmanager
def counting(world, counts, name):
    def count(*_):
        counts[name] = counts.get(name, 0) + 1

    event.listen(world.host.database.engine, "before_cursor_execute", count)
    yield
    event.remove(world.host.database.engine, "before_cursor_execute", count)


def queries_by_page(world, lots, bids, bidders):
    counts, rng = {}, random.Random(0)
    world.new_auction([{"name": "x"}], names=[f"b{n}" for n in range(bidders)])
    owner, ann, seat = world.owner, world.ann, f"/bid/{world.ann.id}"

    def visit(name, send, path, **fields):
        with counting(world, counts, name):
            response = send(path, **fields)
        assert response.status_code in (200, 303), name
        if "html" in response.headers.get("content-type", "") and name != "preview":
            assert len(response.content) < 100_000, name
        return response

    table = "lot,reserve\n" + "".join(f"Lot {n},1\n" for n in range(lots))
    visit("import", owner.post, f"{world.path}/lots/import", file=table.encode(), replace="on")
    visit("draft lots", owner.get, f"{world.path}/lots")
    world.open()
    pairs = [(n % lots, (n + 1 + n // lots) % lots) for n in range(bids)]
    sheet = "lots,amount\n" + "".join(f"Lot {a}+Lot {b},{rng.randint(20, 99)}\n" for a, b in pairs)
    preview = visit("preview", ann.post, f"{seat}/preview", file=sheet.encode())
    visit("confirm", ann.post, f"{seat}/confirm", version=0, offers=field_of(preview, "offers"))
    visit("add", ann.post, f"{seat}/add", version=1, lot="Lot 1", bid="12")
    found = visit("search", ann.post, f"{seat}/add", action="search", search=f"lot {lots - 1}")
    assert field_of(found, "lot") == f"Lot {lots - 1}"
    assert len(ann.bids) == bids + 1
    for rival in world.bidders[1:]:
        rival.submit({(f"Lot {rng.randrange(lots)}",): 30}, 0)
    for stage in ("open", "cleared"):
        for path in ("", "/lots", "/template.xlsx"):
            visit(f"{stage} bidder {path}", ann.get, f"{seat}{path}")
        for path in ("", "/rules", "/lots", "/bidders", "/invitations.csv", "/result"):
            visit(f"{stage} organiser {path}", owner.get, f"{world.path}{path}")
        visit(f"{stage} home", owner.get, "/")
        if stage == "open":
            world.finish()
    return counts


@pytest.mark.thorough_only("postgresql")
def test_2000_lots_and_5000_bids_take_no_more_queries_and_pages_stay_small(world):
    small = queries_by_page(world, lots=5, bids=3, bidders=2)
    large = queries_by_page(world, lots=2000, bids=5000, bidders=60)
    # A large body is authorised before it is parsed, and a long sheet is stored against a base.
    assert {page: n for page, n in large.items() if n > small[page] + 2} == {}


@pytest.fixture(scope="module")
def large():
    return lotwise.clear(benchmark_market(1_000), seed=1)


@pytest.mark.parametrize("focus", ["", "BIDDER7", "lot3"])
def test_the_graph_stays_small_and_every_link_is_a_real_bid(large, focus):
    graph = outcome_charts.graph(large, focus)
    bidders, lots = ([name for name, _ in side] for side in (graph.bidders, graph.lots))
    assert 1 < len(bidders) <= outcome_charts.MOST_BIDDERS
    assert len(lots) <= outcome_charts.MOST_LOTS
    assert focus.lower() in ["", *bidders, *lots]
    real = {(bid.bidder, lot) for bid in large.book.bids for lot in bid.lots}
    won = {(winner.bidder, lot) for winner in large.winners for lot in winner.lots}
    for left, right, kind in graph.links:
        link = bidders[int(left / 100 * len(bidders))], lots[int(right / 100 * len(lots))]
        assert link in real
        assert (link in won) == (kind == "won")


def test_the_strips_bars_average_the_tickets_under_them(large):
    bars = outcome_charts.ticket_values(large.lottery)
    welfare, odds = welfare_by_ticket(large.to_dict()["lottery"])
    ends = odds.cumsum()
    for (value, drawn), (low, high) in zip(
        bars, pairwise(n / len(bars) for n in range(len(bars) + 1)), strict=True
    ):
        overlap = ends.clip(low, high) - (ends - odds).clip(low, high)
        assert value == pytest.approx(overlap @ welfare * len(bars), rel=1e-6)
        assert drawn == (low <= (large.lottery.drawn + 0.5) / large.lottery.tickets < high)
