"""An auction's limits, applied to its lots: the bids that they bar, and the rows that they make.

A limit stands for one **case** for each bidder and lot that it takes apart. What it needs of a
mechanism follows from the rules and the lots alone, so no bid can change it.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from mechanisms.model.bidbook import Bid, BidBook, BidKey
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import Bound, Limit, details_of
from mechanisms.wording.quoting import quote
from solvers.model.conditions import Condition, Number, Tally, unmet
from solvers.model.errors import SolverError

LimitCase = tuple[int, str, str]
"""A limit's number, with the bidder and the lot where it is about each."""


class UnmetLimitsError(InputError, SolverError):
    """No allocation meets the limits. It names no bid, since they may still be sealed."""

    @classmethod
    def of(cls, limits: Sequence[Limit]) -> "UnmetLimitsError":
        """Says that these cannot hold together."""
        names = ", ".join(dict.fromkeys(quote(limit.rule) for limit in limits))
        which = f"the limits {names} together" if limits[1:] else f"the limit {names}"
        return cls(Problem("", f"No choice of these bids meets {which}, so there is no result."))


class LimitSet:
    """`one_win` is whether just one of a bidder's bids can win."""

    def __init__(self, limits: Sequence[Limit], book: BidBook, *, one_win: bool) -> None:
        self.limits, self._book, self._one_win = limits, book, one_win
        known = details_of(book.lots) if limits else {}
        self._lots = [
            frozenset(limit.lots.among(known)) if limit.lots.names else None for limit in limits
        ]
        self._bidders = [frozenset(limit.bidders.names) for limit in limits]

    @cached_property
    def needs(self) -> list[str]:
        """For each limit, which of the `NEEDS` it is, or nothing."""
        return [self._need(number) for number in range(len(self.limits))]

    def problems(self) -> list[Problem]:
        """What an auction cannot obey: lots that it lacks, and what only a tender has."""
        found, names = [], details_of(self._book.lots).keys() if self.limits else ()
        for limit, lots in zip(self.limits, self._lots, strict=True):
            causes = [
                f"only a tender obeys {what}. Leave it blank, and the limit must be met."
                for what, value in (("a penalty", limit.penalty), ("adjust", limit.adjust))
                if value is not None
            ]
            if limit.bidders.column:
                causes.append("an auction's bidders have no columns. Join their names with +.")
            if limit.lots.column and not lots:
                causes.append(f"no lot has {quote(limit.lots)}.")
            elif not limit.lots.column:
                unknown = (name for name in limit.lots.names if name not in names)
                causes += [f"lot {quote(name)} is not in the auction." for name in unknown]
            found += [Problem(f"limit {quote(limit.rule)}", cause) for cause in causes]
        if len(scenarios := sorted({limit.scenario for limit in self.limits} - {""})) > 1:
            both = " and ".join(map(quote, scenarios[:2]))
            cause = f"an auction has one scenario, and these have {both}. Keep the rows of one."
            found.append(Problem("limits", cause))
        return found

    def barring(self, bid: Bid) -> Limit | None:
        """The first limit that this bid would break even as the only winner."""
        for number, limit in enumerate(self.limits):
            if (cap := limit.cap) is not None:
                for _, lots in self._cases(number, bid.key):
                    if sum(self._counts(limit, bid, lots).values()) > cap:
                        return limit
        return None

    def broken(self, bids: Sequence[Bid]) -> list[Limit]:
        """The limits that these winners break."""
        every = (c for number in range(len(self.limits)) for c in self._conditions(number, bids))
        return [self.limits[n] for n in sorted({c.source for c in unmet(every, range(len(bids)))})]

    def uses(self, key: BidKey) -> Iterator[tuple[LimitCase, int]]:
        """What a bid takes of each joint limit's cases, which it uses up as it does lots."""
        for number in self._joint:
            measure = self.limits[number].measure
            for case, lots in self._cases(number, key):
                yield case, {"winners": 1, "lots": len(set(lots))}.get(measure, len(lots))

    def capacity(self, case: LimitCase) -> int:
        """How much of a joint limit's case there is."""
        return int(self.limits[case[0]].cap or 0)

    def conditions(self, bids: Sequence[Bid]) -> list[Condition]:
        """The limits that neither bar bids nor are joint, as conditions on these bids' numbers."""
        rest = (n for n, need in enumerate(self.needs) if need not in ("", "joint_limits"))
        return [condition for number in rest for condition in self._conditions(number, bids)]

    @cached_property
    def _joint(self) -> list[int]:
        return [number for number, need in enumerate(self.needs) if need == "joint_limits"]

    def _need(self, number: int) -> str:
        limit, lots = self.limits[number], self._lots[number]
        if limit.measure == "spend":
            return "spend_limits"
        if any(bound and bound.is_share for bound in (limit.at_least, limit.at_most)):
            return "shares"
        if limit.at_least:
            return "floors"
        is_own = limit.bidders.each or len(limit.bidders.names) == 1
        if not limit.cap or (is_own and (self._one_win or limit.measure == "winners")):
            return ""
        if limit.measure == "lots":
            inside = (lot for lot in self._book.lots if lots is None or lot.name in lots)
            adds_up = all(lot.supply <= 1 for lot in inside)
        else:
            adds_up = limit.measure == "units" or self._one_win
        return "joint_limits" if adds_up else "counting_limits"

    def _cases(
        self, number: int, key: BidKey, *, anyone: bool = False
    ) -> Iterator[tuple[LimitCase, Sequence[str]]]:
        """The cases that a bid falls under, each with the bid's lots in it. For `anyone`, those of
        the same limit over all bidders together."""
        limit, bidders, within = self.limits[number], self._bidders[number], self._lots[number]
        if bidders and not anyone and key[0] not in bidders:
            return
        who = key[0] if limit.bidders.each and not anyone else ""
        lots = key[1] if within is None else [lot for lot in key[1] if lot in within]
        if limit.lots.each:
            yield from (((number, who, lot), [lot] * n) for lot, n in Counter(lots).items())
        elif lots:
            yield (number, who, ""), lots

    @staticmethod
    def _counts(limit: Limit, bid: Bid, lots: Sequence[str]) -> dict[Hashable, Number]:
        """The things that a bid adds to a case. One that several bids add counts once."""
        if limit.measure == "winners":
            return {bid.bidder: 1}
        if limit.measure == "lots":
            return dict.fromkeys(lots, 1)
        each = Fraction(bid.amount) / len(bid.lots) if limit.measure == "spend" else 1
        return {bid.key: each * len(lots)}

    def _tallies(self, number: int, bids: Sequence[Bid], *, anyone: bool) -> dict[LimitCase, Tally]:
        terms = defaultdict[LimitCase, dict[Hashable, tuple[set[int], Number]]](dict)
        for edge, bid in enumerate(bids):
            for case, lots in self._cases(number, bid.key, anyone=anyone):
                for thing, amount in self._counts(self.limits[number], bid, lots).items():
                    terms[case].setdefault(thing, (set(), amount))[0].add(edge)
        return {case: Tally(list(own.values())) for case, own in terms.items()}

    def _conditions(self, number: int, bids: Sequence[Bid]) -> Iterator[Condition]:
        limit, nothing = self.limits[number], Tally([])
        ends: list[tuple[int, Bound | None]] = [(1, limit.at_most), (-1, limit.at_least)]
        own = self._tallies(number, bids, anyone=False)
        has_share = any(bound and bound.is_share for _, bound in ends)
        wholes = self._tallies(number, bids, anyone=True) if has_share else {}
        cases = [(lot, tally) for (_, _, lot), tally in own.items()]
        if limit.at_least:  # It binds also where nobody has bid.
            bid_in = Counter(lot for lot, _ in cases)
            on_offer = (lot.name for lot in self._book.lots if lot.supply)
            lots = dict.fromkeys(on_offer if limit.lots.each else [""])
            bidders = len(self._book.bidders) if limit.bidders.each else 1
            cases = [case for case in cases if case[0] in lots]
            cases += [(lot, nothing) for lot in lots if bid_in[lot] < bidders]
        for lot, tally in cases:
            for sign, bound in ends:
                if bound and bound.is_share:
                    whole = wholes.get((number, "", lot), nothing)
                    share = Fraction(bound.value) / 100
                    yield Condition([(sign, tally), (-sign * share, whole)], 0, number)
                elif bound:
                    yield Condition([(sign, tally)], sign * Fraction(bound.value), number)
