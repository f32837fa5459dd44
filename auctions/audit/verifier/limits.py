"""A record's limits, worked out from their definitions in `docs/record.md`."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from auctions.audit.verifier.claims import FalseClaimError
from auctions.records import format as fmt
from auctions.records.limits import Limit

_MOST_LIMITS = 500
_BARS, _ADDS_UP, _COUNTS, _AS_BID = range(4)
"""The kinds of limit. A mechanism that is right under one is right under those before it."""
_TAKES = {"lottery": _BARS, "tight-lottery": _BARS, "greedy": _ADDS_UP} | dict.fromkeys(
    ("vcg", "core", "core-nearest-bid"), _COUNTS
)
_Case = tuple[str, str]
"""The bidder and the lot, where a limit is about each."""


class Award(NamedTuple):
    """A bid, with its lots by name and its amount in the currency."""

    bidder: str
    lots: Sequence[str]
    amount: Fraction


class Limits:
    """Building one checks that the limits name real lots, and suit the mechanism."""

    def __init__(self, rules: fmt.Rules, lots: Sequence[fmt.Lot], bidders: Sequence[str]) -> None:
        if len(stated := rules.get("limits", [])) > _MOST_LIMITS:
            raise FalseClaimError("There are more limits than the format allows.")
        supplies = {lot["name"]: lot["supply"] for lot in lots}
        one_win = rules["max_wins"] == 1 and not rules.get("or_groups")
        self.all = [_Limit(n, one, supplies, bidders, one_win) for n, one in enumerate(stated, 1)]
        for limit in self.all:
            if limit.kind > _TAKES.get(mechanism := rules["mechanism"], _AS_BID):
                raise FalseClaimError(f"{mechanism} cannot be run under limit {limit.number}.")

    def barring(self, bid: Award) -> int | None:
        """The number of a limit that a bid breaks on its own, whatever else wins."""
        for limit in self.all:
            if limit.cap is not None and max(limit.sums([bid]).values(), default=0) > limit.cap:
                return limit.number
        return None

    def rows(self, bid: Award) -> Iterator[tuple[str, int, int]]:
        """Where a limit is used up as a lot is: the row's name, its capacity, and the bid's use."""
        for limit in self.all:
            if limit.kind == _ADDS_UP:
                for case, units in limit.sums([bid]).items():
                    yield limit.name(case), int(limit.cap or 0), int(units)

    def breach(self, winners: Sequence[Award]) -> str | None:
        """How these winners break a limit, if they do."""
        return next((fault for limit in self.all for fault in limit.faults(winners)), None)

    @property
    def are_all_rows(self) -> bool:
        """Whether bids that can win, and that fit the rows, meet every limit."""
        return all(limit.kind <= _ADDS_UP for limit in self.all)


class _Limit:
    def __init__(
        self,
        number: int,
        stated: Limit,
        supplies: Mapping[str, int],
        bidders: Sequence[str],
        one_win: bool,
    ) -> None:
        self.number, self._measure = number, stated["measure"]
        self._least, self._most = stated.get("at_least"), stated.get("at_most")
        self.cap = None if not self._most or "%" in self._most else Fraction(self._most)
        who, what = stated.get("bidders"), stated.get("lots")
        self._each_bidder, self._each_lot = who == "each", what == "each"
        self._bidders = set(who) if isinstance(who, list) else None
        self._lots = set(what) if isinstance(what, list) else supplies.keys()
        if not supplies.keys() >= self._lots:
            raise FalseClaimError(f"Limit {number} names a lot that is not in the auction.")
        self._supplies, self._everyone = supplies, bidders
        self.kind = self._kind(one_win)

    def name(self, case: _Case) -> str:
        bidder, lot = case
        on = f" on lot {json.dumps(lot, ensure_ascii=False)}" * self._each_lot
        return f"limit {self.number}{bidder and f' for {bidder}'}{on}"

    def sums(self, bids: Iterable[Award], *, of_all: bool = False) -> dict[_Case, Fraction]:
        """The measure in each case that these bids touch; or that over all bidders together."""
        won = defaultdict[_Case, list[tuple[Award, str]]](list)
        for bid in bids:
            if of_all or self._bidders is None or bid.bidder in self._bidders:
                who = bid.bidder if self._each_bidder and not of_all else ""
                for lot in bid.lots:
                    if lot in self._lots:
                        won[who, lot if self._each_lot else ""].append((bid, lot))
        return {case: Fraction(self._measured(units)) for case, units in won.items()}

    def faults(self, winners: Sequence[Award]) -> Iterator[str]:
        sums, wholes = self.sums(winners), self.sums(winners, of_all=True)

        def bound(written: str, lot: str) -> Fraction:
            if written.endswith("%"):
                return Fraction(written[:-1]) / 100 * wholes.get(("", lot), 0)
            return Fraction(written)

        for case, value in sums.items():
            if self._most and value > bound(self._most, case[1]):
                yield self._fault(case, value, f"at most {self._most}")
        for case in self._bound_from_below(sums) if self._least else ():
            if self._least and (value := sums.get(case, Fraction(0))) < bound(self._least, case[1]):
                yield self._fault(case, value, f"at least {self._least}")

    def _bound_from_below(self, sums: Mapping[_Case, Fraction]) -> Iterator[_Case]:
        """Every case, though of the bidders who won nothing of a lot one stands for all."""
        lots = [lot for lot, n in self._supplies.items() if n] if self._each_lot else [""]
        bidders, present = self._everyone if self._each_bidder else [""], set(lots)
        yield from (case for case in sums if case[1] in present)
        for lot in lots:
            yield from next(([(b, lot)] for b in bidders if (b, lot) not in sums), [])

    def _measured(self, units: Sequence[tuple[Award, str]]) -> int | Fraction:
        if self._measure == "winners":
            return len({bid.bidder for bid, _ in units})
        if self._measure == "lots":
            return len({lot for _, lot in units})
        if self._measure == "units":
            return len(units)
        return sum(bid.amount / len(bid.lots) for bid, _ in units)

    def _fault(self, case: _Case, value: Fraction, allowed: str) -> str:
        return (
            f"{self.name(case)} is broken: the {self._measure} must be {allowed}, against "
            f"{float(value):,.15g}"
        )

    def _kind(self, one_win: bool) -> int:
        if self._measure == "spend" or self._least or "%" in (self._most or ""):
            return _AS_BID
        is_own = self._each_bidder or len(self._bidders or ()) == 1
        if not self.cap or (is_own and (one_win or self._measure == "winners")):
            return _BARS
        adds_up = {
            "units": True,
            "winners": one_win,
            "lots": all(self._supplies[lot] <= 1 for lot in self._lots),
        }
        return _ADDS_UP if adds_up[self._measure] else _COUNTS
