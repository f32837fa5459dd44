"""An ascending auction among simulated bidders, on the machine that runs real ones."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from random import Random
from statistics import fmean
from typing import ClassVar, Self

from pydantic import Field

from auctions.simulation.markets.synthetic import Market
from auctions.simulation.strategies.raising import raises
from auctions.simulation.strategies.strategy import Section, Strategy
from mechanisms.formats.ascending import Ascending
from mechanisms.model.ascending_settings import MOST_BIDS, AscendingSettings
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.rules import Rules

_USUAL_STEPS = 20
_MOST_STEPS = 2_000
"""Increments from a bundle's reserves to its value, on average."""


class AscendingAuction(Section):
    """`[ascending]`. What is left out is chosen to suit the market."""

    name: ClassVar[str] = "ascending"
    increment: float | None = Field(default=None, gt=0, le=1e15)
    alternatives: bool | None = None

    def refusals(self, market: Market, rules: Rules) -> Iterator[Problem]:
        """Why it cannot be held in this market. Each place is a key of the scenario."""
        for problem in self.settled(market, rules).settings.problems(market.empty_book):
            place = "market" if problem.place == "lots" else f"{self.name}.{problem.place}"
            yield Problem(place, problem.cause)
        if self.increment and self.increment < (least := _usual_value(market) / _MOST_STEPS):
            cause = f"the bidding would take too long. Try {_round(least * 2.5):f} or more."
            yield Problem(f"{self.name}.increment", cause)
        if rules.max_bids:
            yield Problem("rules.max_bids", "in an ascending auction, anyone may bid again.")
        if rules.limits:
            yield Problem("market.file", "an ascending auction cannot keep to its limits.")

    def settled(self, market: Market, rules: Rules) -> Self:
        """Bids are alternatives where values are, since a bid stays live after it is beaten."""
        usual = max(_round(_usual_value(market) / _USUAL_STEPS), market.empty_book.unit.amount(1))
        wants_one = rules.max_wins == 1 and not (rules.or_groups or market.values_add_up)
        chosen = {"increment": float(usual), "alternatives": wants_one}
        return self.model_copy(update=chosen | self.model_dump(exclude_none=True))

    @property
    def settings(self) -> AscendingSettings:
        """The machine's, once these are settled."""
        increment = Decimal(str(self.increment)).normalize()
        return AscendingSettings(increment=increment, alternatives=bool(self.alternatives))

    @property
    def description(self) -> str:
        """What was settled."""
        wins = "one win each" if self.alternatives else "any number of wins"
        return f"increment {self.settings.increment:,f}; {wins}"

    def may_expose(self, market: Market) -> bool:
        """Whether bids that are each within their value could together win more than is wanted."""
        return not (self.alternatives or market.values_add_up)

    def run(
        self,
        book: BidBook,
        rules: Rules,
        bidders: Sequence[tuple[Strategy, Sequence[Bid]]],
        rng: Random,
    ) -> tuple[Sequence[Bid], list[Bid]]:
        """Bidders take turns until none raises. Returns all the bids, and those that win."""
        auction = Ascending.of(book, self.settings)
        for after in raises(auction, rng.sample(bidders, len(bidders)), rules.max_wins):
            if len((auction := after).bids) == MOST_BIDS:
                cause = f"an auction came to {MOST_BIDS:,} bids, which is the limit. Raise it."
                raise InputError.at(f"{self.name}.increment", cause)
        return auction.bids, [auction.bid(number) for number in auction.leaders]


def _usual_value(market: Market) -> float:
    """Above reserves. It does not depend on the scenario's seed."""
    reserves = {lot.name: float(lot.reserve) for lot in market.empty_book.lots}
    values = (value for sample in range(10) for value in market.draw("usual", sample))
    margins = [value.amount - sum(reserves[lot] for lot in value.lots) for value in values]
    return fmean([margin for margin in margins if margin > 0] or [1])


def _round(amount: float) -> Decimal:
    """Down to 1, 2 or 5 times a power of ten."""
    power = math.floor(math.log10(amount))
    return Decimal(max(n for n in (1, 2, 5) if n == 1 or n * 10**power <= amount)).scaleb(power)
