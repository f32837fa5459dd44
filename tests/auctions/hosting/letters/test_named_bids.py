import io
import json
import shlex
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from auctions.files.bids.reader import read_book
from auctions.files.loading import Upload
from auctions.hosting.letters import named_bids
from lotwise.cli import app
from mechanisms.model.bidbook import Bid, BidBook, Lot, reading_order
from mechanisms.model.money import Unit
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules

pytestmark = pytest.mark.thorough_only("postgresql", "tight-lottery")
LOTS = ["A", "B", "A+B", "2×A", "C++", "A, B", "1", "007", "1-3", "(1)", '5" pipe', "O'Hare", "茶"]
BIDDERS = ["Ann", "007", "Smith, J.", 'The "Best"', "Zoë", "Total", "#1"]
LIMITS = [
    {"rule": "North", "measure": "winners", "lots": "Region=North", "at_most": "1"},
    {"rule": "Two each", "measure": "lots", "bidders": "each", "at_most": "2"},
    {"rule": "Budget", "measure": "spend", "bidders": "di+ed", "at_most": "11.5"},
    {"rule": "Absent", "measure": "units", "bidders": "ed", "at_most": "1"},
]
FORMULAS = ["=1+1", "-5", "@home"]


@st.composite
def books(draw, odd_names):
    code, unit = draw(st.sampled_from([("JPY", Unit(0)), ("EUR", Unit(2)), ("KWD", Unit(3))]))
    amounts = (st.integers(1, 5000) | st.integers(1, 10**15)).map(unit.amount)
    names = draw(st.lists(st.sampled_from(LOTS + odd_names), min_size=1, max_size=4, unique=True))
    lots = [Lot(name, 3, draw(amounts)) for name in sorted(names, key=reading_order)]
    bundles = st.lists(st.sampled_from(names), min_size=1, max_size=3)
    keys = st.tuples(
        st.sampled_from(BIDDERS + odd_names),
        bundles.map(lambda bundle: tuple(sorted(bundle, key=reading_order))),
        st.sampled_from(["", "g"]),
    )
    offers = draw(st.dictionaries(keys, amounts, min_size=1, max_size=4))
    bids = [Bid(who, bundle, amount, group=g) for (who, bundle, g), amount in offers.items()]
    return BidBook(tuple(lots), tuple(bids), (), unit, draw(st.booleans()), currency=code)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@given(data=st.data())
def test_the_files_read_back_as_the_same_book(kind, data):
    book = data.draw(books(FORMULAS if kind == "xlsx" else []))
    rules = Rules(max_bundle=3, max_units=3, or_groups=True, procurement=book.procurement)
    outcome = Outcome(mechanism="vcg", book=book, rules=rules, winners=(), lp_bound=0)
    bids, lots = (Upload(t, named_bids.export(outcome, kind, t)) for t in ("bids", "lots"))
    read = read_book(bids, lots if kind == "csv" else None, rules)
    assert (read.lots, set(read.bids), read.unit) == (book.lots, set(book.bids), book.unit)


@pytest.mark.parametrize(
    "terms",
    [
        {"mechanism": "lottery"},
        {"mechanism": "tight-lottery", "scale": 1.25},
        {"mechanism": "core", "max_wins": 2, "or_groups": True},
        {"mechanism": "pay-as-bid", "max_wins": 2, "limits": LIMITS},
        {"mechanism": "vcg", "procurement": True, "currency": "KWD"},
    ],
    ids=lambda terms: terms["mechanism"],
)
def test_the_workbook_clears_again_to_the_same_winners(world, terms, tmp_path, monkeypatch):
    reserve = "40" if terms.get("procurement") else "2"
    rules = {name: value for name, value in terms.items() if name != "limits"}
    world.new_auction([], ("=ann()", "bob", "cy", "di"), **rules)
    rows = [f"{name},{reserve},{'North' if name < 'C' else 'South'}" for name in "ABCDEF"]
    heading = f"lot,{'ceiling' if terms.get('procurement') else 'reserve'},Region"
    world.owner.post(f"{world.path}/lots/import", pasted="\n".join([heading, *rows]))
    world.invite("ed")
    world.owner.api("PUT", f"{world.path}/limits", {"limits": terms.get("limits", [])})
    world.open()
    sheets = {"AB": 31, "C": 7}, {"A": 13, "BC": 23}, {"AC": 29, "D": 3}, {"EF": 11}
    for bidder, sheet in zip(world.bidders, sheets, strict=True):
        bidder.submit(sheet)
    world.finish()
    assert "'=ann(),A+B," in world.owner.get(f"{world.path}/bids.csv").text
    content = world.owner.get(f"{world.path}/bids.xlsx").content
    (tmp_path / "bids.xlsx").write_bytes(content)
    monkeypatch.chdir(tmp_path)
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    assert workbook["Bids"]["A2"].data_type == "s"
    run = CliRunner().invoke(app, [*shlex.split(workbook["About"]["A2"].value)[1:], "--json"])
    again, hosted = json.loads(run.stdout), world.owner.api("GET", f"{world.path}/result/winners")

    def awards(winners):
        return [(w["bidder"], w["lots"], Decimal(w["price"])) for w in winners]

    assert awards(again["winners"]) == awards(hosted["items"])
    assert hosted["items"] or again["lottery"]
