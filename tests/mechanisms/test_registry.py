import json
import runpy
from dataclasses import replace
from decimal import Decimal
from importlib.metadata import EntryPoint

import pytest
from hypothesis import given

import lotwise
from mechanisms import registry
from mechanisms.exact import vcg
from tests.support import oracles
from tests.support.markets import markets
from tests.support.paths import ROOT
from tests.support.plug_ins import python_with


def test_an_unknown_mechanism_gets_the_choices_and_a_suggestion():
    with pytest.raises(lotwise.InputError, match=r'lottery, vcg.*Did you mean "lottery"\?'):
        registry.find("lotery")


def test_the_docs_describe_each_mechanism_in_the_registrys_words(examples):
    page = (examples.parent / "docs" / "mechanisms.md").read_text(encoding="utf-8")
    for mechanism in registry.BUILT_IN:
        assert f"| `{mechanism.name}` | {mechanism.summary} | {mechanism.trade_off} |" in page


EXAMPLE = runpy.run_path(ROOT / "examples/third-party-mechanism/lotwise_one_winner.py")
BIDS, LOTS = [("a", "A", 9), ("a", "B", 8), ("b", "A", 7), ("c", "B", 1)], [("A",), ("B", 1, 2)]
ANSWER = []


def by_answer(*given):
    return ANSWER[-1](*given)


def cleared_by(answer, bids=BIDS, lots=LOTS, **options):
    added = replace(EXAMPLE["MECHANISM"], function=f"{__name__}:by_answer")
    added = replace(added, takes=frozenset({"procurement"}))
    ANSWER[:] = [answer]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "mechanisms", lambda: {added.name: added})
        return lotwise.clear(bids, lots=lots, mechanism=added.name, **options)


def naming(prices):
    """A mechanism that names these winners, each by its bidder and lot."""
    return lambda book, *_: {
        b: prices[k] for b in book.bids if (k := b.bidder + b.lots[0]) in prices
    }


def test_a_mechanism_from_another_package_appears_once_it_is_installed(examples, tmp_path):
    python = python_with("third-party-mechanism", tmp_path)
    assert "one-winner" not in registry.mechanisms()
    command = "clear", examples / "spectrum/bids.csv", "--mechanism", "one-winner", "--json"
    (winner,) = json.loads(python("-m", "lotwise", *command))["winners"]
    assert (winner["bid"], winner["price"]) == ("90.00", "58.00")
    script = f"""
from pathlib import Path
import lotwise
from tests.support.forgery import audited, statuses
from tests.support.world import World, text_of
with World(Path({str(tmp_path)!r})) as world:
    assert 'value="one-winner"' in world.populate().owner.get(world.path + "/rules").text
    world.new_auction([{{"name": "A"}}, {{"name": "B"}}], mechanism="one-winner")
    world.open()
    world.ann.submit({{"A": 417}})
    world.bob.submit({{"B": 300}})
    world.finish()
    print(*(text_of(bidder.get("/bid/" + bidder.id)) for bidder in world.bidders))
    audit = audited(world.owner.api("GET", world.path + "/record"))
    assert {{"optimum", "prices"}} <= statuses(audit, "not_checkable")
    assert {{"winners", "feasible", "totals"}} <= statuses(audit, "passed")
trials = lotwise.compare([("a", "A", 5), ("b", "B", 3)]).mechanisms
assert (trials[-1].mechanism, trials[-1].revenue) == ("one-winner", 3)
"""
    pages = python("-c", script)
    assert "You pay €300.00, which follows from the announced mechanism" in pages
    assert "The announced mechanism did not choose it" in pages


@given(market=markets())
def test_the_example_is_vickreys_auction_whatever_the_order_of_the_bids(market):
    book, rules = market
    margins = [(oracles.net(book, b.lots, b.amount), b.bidder) for b in book.bids if b.amount]
    margins = sorted(pair for pair in margins if pair[0] >= 0)
    outcome = cleared_by(EXAMPLE["run"], book, None, seed=1, **rules)
    assert len(outcome.winners) == bool(margins)
    for winner in outcome.winners:
        rivals = [0] + [margin for margin, bidder in margins if bidder != winner.bidder]
        assert oracles.net(book, winner.lots, winner.bid) == margins[-1][0]
        assert oracles.net(book, winner.lots, winner.price) == rivals[-1]
    backwards = replace(book, bids=book.bids[::-1])
    assert cleared_by(EXAMPLE["run"], backwards, None, seed=1, **rules).winners == outcome.winners


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        (lambda *_: None, "did not return a mapping"),
        (lambda *_: {lotwise.Bid("a", ("A",), Decimal(10)): 1}, "was not made"),
        (naming({"cB": 1}), "cannot win"),
        (naming({"aA": "9.01"}), "not between"),
        (naming({"aB": "1.99"}), "not between"),
        (naming({"aA": float("nan")}), "not between"),
        (naming({"aA": 1, "bA": 1}), "do not fit"),
        (naming({"aA": 1, "aB": 2}), "do not fit"),
    ],
)
def test_an_added_mechanisms_wrong_answer_is_refused(answer, fault):
    with pytest.raises(lotwise.SolverError, match=fault):
        cleared_by(answer)


def test_an_added_mechanisms_prices_are_rounded_once_in_a_sale_and_in_a_purchase():
    sale = cleared_by(naming({"bA": 20 / 3, "aB": Decimal("2.125")}))
    assert [f"{winner.price}" for winner in sale.winners] == ["2.12", "6.67"]
    assert (sale.mechanism, sale.lp_bound) == ("one-winner", 13)
    buying = {"lots": [("A", 1, 10), ("B", 1, 10)], "procurement": True}
    assert cleared_by(naming({"bA": 9}), **buying).revenue == 9
    with pytest.raises(lotwise.SolverError, match="between the ceiling and the bid"):
        cleared_by(naming({"bA": 6}), **buying)


def test_an_added_mechanism_may_hand_back_a_whole_outcome():
    assert cleared_by(vcg.run).winners == lotwise.clear(BIDS, lots=LOTS, mechanism="vcg").winners


def test_a_package_that_cannot_be_loaded_leaves_the_other_mechanisms(monkeypatch):
    broken = EntryPoint("broken", "no_such_package:MECHANISM", "lotwise.mechanisms")
    monkeypatch.setattr(registry, "entry_points", lambda group: [broken])
    with pytest.warns(UserWarning, match="broken cannot be loaded"):
        assert list(registry.mechanisms.__wrapped__().values()) == list(registry.BUILT_IN)
