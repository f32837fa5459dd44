"""Sealed-bid combinatorial auctions in which honest bidding is best.

The names in `__all__` are the whole public Python interface.

>>> bids = [("ann", "A+B", 18), ("bob", "B+C", 18), ("cy", "A+C", 18)]
>>> outcome = clear(bids, max_bundle=2, seed=1)
>>> outcome.lp_bound, outcome.odds
(27.0, {'ann': 0.25, 'bob': 0.25, 'cy': 0.25})
"""

from auctions.audits.elsewhere import Comparison, Review, review
from auctions.audits.incentives import Incentives
from auctions.audits.record import Audit, audit
from auctions.clearing import clear
from auctions.files.export import write_outcome
from auctions.files.reader import read_bids
from auctions.records.from_file import write_record
from auctions.verifier.claims import Claim
from lotwise.terminal import describe
from mechanisms.bidbook import Bid, BidBook, Lot
from mechanisms.errors import InputError, Problem
from mechanisms.outcome import Draw, Entry, Outcome, Winner
from solvers.errors import SolverError

__all__ = [
    "Audit",
    "Bid",
    "BidBook",
    "Claim",
    "Comparison",
    "Draw",
    "Entry",
    "Incentives",
    "InputError",
    "Lot",
    "Outcome",
    "Problem",
    "Review",
    "SolverError",
    "Winner",
    "audit",
    "clear",
    "describe",
    "read_bids",
    "review",
    "write_outcome",
    "write_record",
]
