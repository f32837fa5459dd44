"""Typed bids, read against one auction's lots and put to its format."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Self

from auctions.files.bids.catalogue import Catalogue
from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import read_name, tidy
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.access.stages import require_sealed
from auctions.hosting.bidding.sheets import Bundle, Line, Offers, standing
from auctions.hosting.setup import fields
from auctions.hosting.setup.lots import format_of
from mechanisms.model.bidbook import Bid, reading_order
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.money import Unit, round_to_unit
from mechanisms.wording.quoting import quote


class BidChecker:
    """One bidder's. It needs no transaction once it is made, so a long sheet holds no lock.

    A bid that is `held` on the saved sheet may stay, though an amendment has taken its lots away.
    """

    def __init__(self, access: BidderAccess, held: Collection[Line] = ()) -> None:
        require_sealed(access.auction)
        self.auction, self._bidder, self._format = access.auction, access.bidder, format_of(access)
        self.book, self.held = self._format.book, held
        self.lots = {lot.name: lot for lot in self.book.lots}
        self._catalogue = Catalogue.closed(self.lots, self.auction.rules.words)
        self._any_amount = fields.amount(self.auction.paid_in)

    @classmethod
    def of_sheet(cls, access: BidderAccess, bundles: Iterable[Sequence[str]]) -> Self:
        """For a whole new sheet. The saved one is read only if a bundle could not be new."""
        checker = cls(access)
        try:
            for names in bundles if access.auction.amendments else ():
                checker.bundle(names)
        except CellError:
            checker.held = standing(access).offers or {}
        return checker

    def offer(self, names: Sequence[str], amount: str, group: str) -> tuple[Line, Decimal]:
        """A bid that may be placed. Each problem's place is `lots`, `group`, `amount` or empty."""
        findings = Findings()
        named = fields.read(findings, "group", self.group, group) or ""
        bundle = fields.read(findings, "lots", lambda typed: self._held_or_new(typed, named), names)
        offered = fields.read(findings, "amount", self._amount, amount) or Decimal(0)
        line, unread = Line(bundle or (), named), {problem.place for problem in findings.problems}
        findings.problems[:0] = (p for p in self.refusals(line, offered) if p.place not in unread)
        findings.raise_problems()
        return line, offered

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

    def refusals(self, line: Line, amount: Decimal) -> list[Problem]:
        """Why the format would not take a bid."""
        return self._format.refusals(Bid(self._bidder.name, line.lots, amount, group=line.group))

    def bundle(self, names: Sequence[str]) -> Bundle:
        """The lots of a new bid. Raises `CellError`."""
        if not names:
            raise CellError("pick at least one lot.")
        bundle = self._catalogue.bundle([read_name(name) for name in names])
        for name in bundle:
            if not self.lots[name].supply:
                raise CellError(f"lot {quote(name)} has been withdrawn, and takes no new bids.")
        return bundle

    def group(self, text: str) -> str:
        """A group's name, or none. Raises `CellError`."""
        return read_name(text) if tidy(text) else ""

    def _held_or_new(self, names: Sequence[str], group: str) -> Bundle:
        if self.held:
            with suppress(CellError):
                bundle = tuple(sorted(map(read_name, names), key=reading_order))
                if Line(bundle, group) in self.held:
                    return bundle
        return self.bundle(names)

    def _amount(self, text: str) -> Decimal:
        if not (amount := self._any_amount(text)) and not self.auction.rules.procurement:
            raise CellError("a bid must be above zero.")
        return amount


def per_unit(lots: Bundle, amount: Decimal, unit: Unit) -> Decimal | None:
    """A bid's total over all its units, if it takes several of a lot. It is only ever shown."""
    if len(set(lots)) == len(lots):
        return None
    return unit.amount(round_to_unit(Fraction(unit.count(amount), len(lots))))
