"""A bid of an ascending auction while it is being typed: its levels, its total, and any doubts."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from auctions.hosting.bidding.live import Own, View
from auctions.hosting.setup import measures
from auctions.hosting.setup.measures import Measure
from auctions.records.writing import pseudonym
from auctions.storage.tables import Auction
from mechanisms.formats.ascending import Levels, Share
from mechanisms.model.bidbook import Bid
from mechanisms.model.errors import InputError, Problem
from solvers.exact.growing import UnprovedError

_FAR_PART, _FAR_STEPS = Decimal("0.25"), 2
"""A bid is far past the level if it passes it by more than this part and so many increments."""
_MOST_SHARES = 5
"""Each may take a search."""
Doubt = Literal["far", "own"]


@dataclass(frozen=True)
class Entry:
    """As much as can be told so far. Only a bid that the rules allow has `doubts`."""

    paddle: int
    lots: tuple[str, ...] = ()
    levels: Levels | None = None
    amount: Decimal | None = None
    problems: Sequence[Problem] = ()
    leads: bool = False
    doubts: tuple[Doubt, ...] = ()

    @property
    def key(self) -> str:
        """It stands for the paddle, the lots and the total, so a form can say which were seen."""
        named = repr((self.paddle, self.lots, self.amount))
        return hashlib.sha256(named.encode()).hexdigest()[:16]

    @property
    def confirmation(self) -> str:
        """What a form sends once these very doubts have been shown."""
        return " ".join((self.key, *self.doubts))


@dataclass(frozen=True)
class Floor:
    """The auction at one moment. Its methods may search, so call them outside a transaction."""

    auction: Auction
    view: View

    @property
    def measure(self) -> Measure | None:
        """That by which amounts are also shown, if any."""
        return measures.measure_of(self.auction, self.view.book.lots)

    def entry(self, paddle: int, names: Sequence[str], typed: str, per_measure: bool) -> Entry:
        """What these lots and this typed amount come to."""
        view, entry = self.view, Entry(paddle)
        try:
            lots = view.bundle(names)
            entry = Entry(paddle, lots, levels := view.levels(paddle, lots))
            if not typed.strip():
                raise InputError.at("amount", "type an amount.")
            amount = measures.read_amount(typed, per_measure, lots, self.auction, self.measure)
        except InputError as error:
            return replace(entry, problems=error.problems)
        if refusals := view.machine.refusals(Bid(pseudonym(paddle), lots, amount)):
            return replace(entry, amount=amount, problems=refusals)
        level = next(n for n in (levels.to_lead, levels.least, amount) if n is not None)
        beyond = (amount - level) * view.book.sign
        held = {lot for bid in view.leaders if bid.paddle == paddle for lot in bid.lots}
        doubts: dict[Doubt, bool] = {
            "far": beyond > max(level * _FAR_PART, view.increment * _FAR_STEPS),
            "own": held.issuperset(lots),
        }
        leads = levels.to_lead is not None and beyond >= 0
        return replace(entry, amount=amount, leads=leads, doubts=(*filter(doubts.get, doubts),))

    def shares(self, own: Own) -> dict[int, Share]:
        """Those of a bidder's latest losing bids, by their numbers, if the settings show them."""
        if not self.view.settings.shows_shares:
            return {}
        latest = {bid.lots: bid for bid in reversed(own.bids) if bid.voided is None}
        losing = sorted(bid.number for bid in latest.values() if bid not in own.leading)
        shares = {}
        with suppress(UnprovedError):  # They are advice, and must not cost the bidder their page.
            for number in losing[-_MOST_SHARES:]:
                if (share := self.view.machine.share(number)) and share.group[1:]:
                    shares[number] = share
        return shares
