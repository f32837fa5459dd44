"""Typed bids, read against one auction's lots and put to its format."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from auctions.files.bids.catalogue import Catalogue
from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import read_name, tidy
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding.sheets import Bundle, Line, Offers
from auctions.hosting.setup import fields
from auctions.hosting.setup.lots import format_of
from mechanisms.model.bidbook import Bid
from mechanisms.model.errors import InputError


class BidChecker:
    """One bidder's. It needs no transaction once it is made, so a long sheet holds no lock."""

    def __init__(self, access: BidderAccess) -> None:
        self.auction, self._bidder, self._format = access.auction, access.bidder, format_of(access)
        self.lots = {lot.name: lot for lot in self._format.book.lots}
        self._catalogue = Catalogue.closed(self.lots, self.auction.rules.words)
        self._any_amount = fields.amount(self.auction.paid_in)

    def offer(self, names: Sequence[str], amount: str, group: str) -> tuple[Line, Decimal]:
        """A bid that may be placed. Each problem's place is `lots`, `group`, `amount` or empty."""
        findings = Findings()
        bundle = fields.read(findings, "lots", self._bundle, names)
        named = fields.read(findings, "group", self._group, group)
        offered = fields.read(findings, "amount", self._amount, amount)
        bid = Bid(self._bidder.name, bundle or (), offered or Decimal(0), group=named or "")
        unread = {problem.place for problem in findings.problems}
        findings.problems[:0] = (p for p in self._format.refusals(bid) if p.place not in unread)
        findings.raise_problems()
        return Line(bid.lots, bid.group), bid.amount

    def line(self, names: Sequence[str], group: str) -> Line:
        """What a bid is for, as a sheet would hold it. Raises `CellError`."""
        return Line(self._bundle(names), self._group(group))

    def offers(
        self, bids: Iterable[tuple[str, Sequence[str], str, str]], findings: Findings
    ) -> Offers:
        """The good bids among these, each a place, lots, amount and group. The bad are noted."""
        offers: Offers = {}
        for place, names, typed, group in bids:
            try:
                line, amount = self.offer(names, typed, group)
            except InputError as error:
                findings.problem(place, error.problems[0].cause)
                continue
            if line in offers:
                findings.problem(place, "this bundle is bid on twice.")
            offers.setdefault(line, amount)
        return offers

    def _bundle(self, names: Sequence[str]) -> Bundle:
        if not names:
            raise CellError("pick at least one lot.")
        return self._catalogue.bundle([read_name(name) for name in names])

    def _group(self, text: str) -> str:
        return read_name(text) if tidy(text) else ""

    def _amount(self, text: str) -> Decimal:
        if not (amount := self._any_amount(text)) and not self.auction.rules.procurement:
            raise CellError("a bid must be above zero.")
        return amount
