"""How a bidder raises in an ascending sale. The practice auction's robots bid so too."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from pydantic import Field

from auctions.simulation.strategies.strategy import Strategy
from mechanisms.formats.ascending import Ascending
from mechanisms.model.bidbook import Bid


class Straightforward(Strategy):
    """Bid the least allowed on the bundle that would add most to one's gain, and never above its
    value. With `to_lead`, bid only what takes the lead, and so count on nobody else's raise."""

    to_lead: bool = False

    def next_bid(self, auction: Ascending, values: Sequence[Bid], most_wins: int) -> Bid | None:
        """For the bidder who has these values, and a use for `most_wins` of each group of them."""
        by_lots = {frozenset(value.lots): value for value in values}
        held = [
            (by_lots[frozenset(bid.lots)], bid.amount)
            for bid in map(auction.bid, auction.leaders)
            if values and bid.bidder == values[0].bidder
        ]
        if held and auction.settings.alternatives:
            return None
        options = []
        for value in values:
            lost = [own.amount - paid for own, paid in held if {*own.lots} & {*value.lots}]
            is_sated = sum(own.group == value.group for own, _ in held) >= most_wins
            if (lost or not is_sated) and (price := self._price(auction, value)) is not None:
                gain = value.amount - price - sum(lost)
                if gain > 0 or (gain == 0 and not lost):
                    options.append((gain, value, price))
        if not options:
            return None
        gain, value, price = max(options, key=lambda option: option[0])
        jump = self._jump(auction.settings.increment)
        return replace(value, amount=price + jump if jump < gain else price, group="")

    def _price(self, auction: Ascending, value: Bid) -> Decimal | None:
        if self.to_lead:
            return auction.levels(value.bidder, value.lots).to_lead
        return auction.least(value.bidder, value.lots)

    def _jump(self, increment: Decimal) -> Decimal:
        return Decimal(0)


class JumpBidding(Straightforward):
    """The same, but `size` increments higher wherever that still leaves a gain."""

    size: int = Field(default=3, ge=1, le=1_000_000)

    def _jump(self, increment: Decimal) -> Decimal:
        return self.size * increment


def raises(
    auction: Ascending, turns: Sequence[tuple[Strategy, Sequence[Bid]]], most_wins: int
) -> Iterator[Ascending]:
    """The auction after each bid, as bidders with these values take turns until none raises."""
    before = -1
    while before < len(auction.bids):
        before = len(auction.bids)
        for strategy, values in turns:
            assert isinstance(strategy, Straightforward)
            if bid := strategy.next_bid(auction, values, most_wins):
                yield (auction := auction.place(bid))
