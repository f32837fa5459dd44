"""A market made from real bids: a bid file, or a finished auction's record."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from random import Random

from pydantic import Field, PrivateAttr

from auctions.audit.recorded import book_of
from auctions.audit.verifier.tenders.case import TenderCase
from auctions.audit.verifier.verify import verify
from auctions.files.bids.reader import read_book
from auctions.files.loading import Upload
from auctions.records import format as fmt
from auctions.records.reading import read_document
from auctions.simulation.markets.synthetic import Market
from auctions.simulation.strategies.strategy import Offer
from mechanisms.model.bidbook import BidBook
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules

Files = Callable[[str], Upload]
"""Finds a file that a scenario names."""


class RealBids(Market):
    """Each bid is taken as a value, times a log-normal factor with mean 1 and this `noise`."""

    file: str
    lots: str | None = None
    noise: float = Field(default=0.1, ge=0, le=3)
    _book: BidBook = PrivateAttr()
    _rules: Rules = PrivateAttr()

    def load(self, files: Files) -> None:
        """Read the bids."""
        file = files(self.file)
        if fmt.RECORD in file.data.replace(b"\0", b"").decode("latin-1"):
            claims, case = verify(read_document(file, fmt.RECORD))
            if case is None or any(c.name == "rules" and c.status != "passed" for c in claims):
                raise InputError.at(file.name, "this record is damaged. Audit it to see how.")
            if isinstance(case, TenderCase):
                raise InputError.at(file.name, "a tender's record cannot be simulated.")
            book, rules = book_of(case)
            rules = rules.narrowed(book)
            if rules.procurement and any(limit.measure == "spend" for limit in rules.limits):
                raise InputError.at(
                    file.name, "a procurement's limit on spend cannot be simulated."
                )
        else:
            rules = Rules.from_keywords({})
            book = read_book(file, files(self.lots) if self.lots else None, rules)
        self._book, self._rules = _as_a_sale(book), replace(rules.for_book(book), procurement=False)
        if not self._book.bids:
            raise InputError.at(file.name, "there are no bids.")

    @property
    def empty_book(self) -> BidBook:
        return BidBook(self._book.lots, (), currency_unit=self._book.unit)

    @property
    def rules(self) -> Rules:
        return self._rules

    @property
    def names(self) -> Sequence[str]:
        return self._book.bidders

    @property
    def values_add_up(self) -> bool:
        return len(self._book.bids) == len(self._book.bidders)

    @property
    def fingerprint(self) -> str:
        """Changes with the file."""
        return repr((self._book.lots, self._book.bids, self._rules))

    def draw(self, series: str, sample: int) -> list[Offer]:
        rng, centre = Random(f"{series} {sample}"), -(self.noise**2) / 2
        return [
            Offer(
                b.bidder, b.lots, float(b.amount) * rng.lognormvariate(centre, self.noise), b.group
            )
            for b in self._book.bids
        ]


def _as_a_sale(book: BidBook) -> BidBook:
    """A procurement is the sale of the right to deliver at the ceiling. Revenue is then savings."""
    if not book.procurement:
        return book
    lots = tuple(replace(lot, reserve=Decimal(0)) for lot in book.lots)
    bids = tuple(
        replace(bid, amount=book.unit.amount(book.net_units(bid.lots, bid.amount)))
        for bid in book.bids
        if book.can_win(bid)
    )
    return BidBook(lots, bids, currency_unit=book.unit)
