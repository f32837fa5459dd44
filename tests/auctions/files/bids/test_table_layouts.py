"""One auction, written in every layout of table, is the same auction or is refused."""

import csv
import io
import json
import random

import pytest
import xlsxwriter

import lotwise
from auctions.files.loading import Upload

NAMES = (
    ["A", "B", "C"],
    ["1", "2", "3"],
    ["Lot 1", "Lot 2", "Lot 3"],
    ["North Field", "R&D", "Pier"],
)
BIDDERS = ["Alpha", "Beta", "Gamma"]
VOLUME = 10
"""Of every lot, where a layout gives prices per unit."""


def joined(write):
    return lambda bids, lots, who: [
        [who, "lots", "amount"],
        *([b, write(n), a] for b, n, a in bids),
    ]


def marked(bids, lots, who):
    return [[who, *lots, "bid"], *([b, *(int(n in on) for n in lots), a] for b, on, a in bids)]


def spread(*, once):
    return lambda bids, lots, who: [
        ["bid id", who, "item", "amount"],
        *(
            [number, bidder, lot, "" if once and place else amount]
            for number, (bidder, bundle, amount) in enumerate(bids)
            for place, lot in enumerate(bundle)
        ),
    ]


def with_others(bids, lots, who):
    return [
        ["status", who, "lots", "amount", "notes"],
        ["withdrawn", "Omega", lots[0], 55, ""],
        ["", "Omega", lots[1], "No bid", "called"],
        *(["active", b, "+".join(n), a, ""] for b, n, a in bids),
    ]


def rates(bids, lots, who):
    rows = ([b, "+".join(n), VOLUME * len(n), a // VOLUME // len(n)] for b, n, a in bids)
    return [[who, "lots", "volume", "price per unit"], *rows]


def grid(bids, lots, who):
    amounts, bundles = {(b, n): a for b, n, a in bids}, dict.fromkeys(n for _, n, _ in bids)
    rows = (["+".join(n), *(amounts.get((b, n), "") for b in BIDDERS)] for n in bundles)
    return [["lot", *BIDDERS], *rows]


def turned_grid(bids, lots, who):
    (_, *bundles), *rows = zip(*grid(bids, lots, who), strict=True)
    return [[who, *bundles], *rows]


def grid_with_totals(bids, lots, who):
    header, *rows = grid(bids, lots, who)
    rows.append(["Total", *(sum(a for b, _, a in bids if b == bidder) for bidder in BIDDERS)])
    return [[*header, "Total", "Remarks"], *([*r, sum(filter(None, r[1:])), "ok"] for r in rows)]


PLAIN = {
    "plus": joined("+".join),
    "python list": joined(lambda lots: str(list(lots))),
    "python tuple": joined(str),
    "json list": joined(json.dumps),
    "marks": marked,
    "rows, amount repeated": spread(once=False),
    "rows, amount once": spread(once=True),
    "withdrawn and no bid": with_others,
    "rates": rates,
    "grid": grid,
    "turned grid": turned_grid,
    "grid with totals": grid_with_totals,
}
LOOSE = {mark: joined(mark.join) for mark in (" ", " & ", " and ", "/", "|", ", ", ";")}
"""These are plain only beside a list of the lots."""


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def as_json(rows):
    return json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]).encode()


def as_xlsx(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["Round one"], [], *rows]):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def auction(seed):
    """Each lot has a bid of its own, from someone, and each bidder bids on a bundle."""
    rng, lots = random.Random(seed), NAMES[seed % len(NAMES)]
    wanted = {(rng.choice(BIDDERS), (lot,)) for lot in lots}
    wanted |= {(b, tuple(sorted(rng.sample(lots, rng.randint(2, 3))))) for b in BIDDERS}
    return [(b, n, VOLUME * len(n) * rng.randint(50, 99)) for b, n in sorted(wanted)], lots


@pytest.mark.parametrize("kind", ["sale", "sale with lots", "procurement"])
@pytest.mark.parametrize("layout", PLAIN | LOOSE)
def test_every_layout_gives_the_same_auction_or_a_refusal(layout, kind):
    buying = kind == "procurement"
    term, bound = (
        ("total ceiling", 1000) if buying else ("total reserve", 0 if kind == "sale" else 90)
    )
    for seed, save in enumerate([as_csv] * 4 + [as_json] * 4 + [as_xlsx]):
        bids, lots = auction(seed)
        rows = (PLAIN | LOOSE)[layout](bids, lots, "supplier" if buying else "bidder")
        listed = None if kind == "sale" else [{"lot": lot, term: bound} for lot in lots]
        try:
            book = lotwise.read_bids(Upload("bids", save(rows)), listed, procurement=buying)
        except lotwise.InputError:
            if layout in PLAIN or listed:
                raise
            continue
        assert {(b.bidder, frozenset(b.lots), b.amount) for b in book.bids} == {
            (bidder, frozenset(bundle), amount) for bidder, bundle, amount in bids
        }
        assert set(book.lots) == {lotwise.Lot(lot, 1, bound) for lot in lots}
