"""Small tables written on one line, with ` / ` between their rows."""

import lotwise
from auctions.files.loading import Upload
from mechanisms.model.bidbook import with_counts

LANES = "lot,ceiling / L1,1000 / L2,1000 / L3,1000"


def file_of(rows, name="bids.csv"):
    return rows and Upload(name, rows.replace(" / ", "\n").encode())


def book_of(bids, lots=None, **rules):
    """It is a procurement if either table has a ceiling, unless the rules say otherwise."""
    rules.setdefault("procurement", "ceiling" in f"{bids}{lots}".casefold())
    return lotwise.read_bids(file_of(bids), file_of(lots, "lots.csv"), **rules)


def shown(bids):
    """As in `ann A+B 200, bob 2×A 150`."""
    return ", ".join(
        f"{bid.bidder} {'+'.join(with_counts(bid.lots))} {bid.amount.normalize():f}" for bid in bids
    )
