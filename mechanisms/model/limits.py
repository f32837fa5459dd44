"""Side rules on what may be won: by whom, and of which lots."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal, Self

from mechanisms.model.bidbook import Lot
from mechanisms.wording.quoting import sentence

Measure = Literal["winners", "lots", "units", "spend"]
Details = Mapping[str, Iterable[tuple[str, str]]]
"""Bidders or lots by name, each with the further headings and cells of its table."""

NEEDS = {
    "joint_limits": "a limit on what several bids win together",
    "counting_limits": "a limit on winners or lots that several bids may count towards only once",
    "floors": "a limit that forces an award",
    "shares": "a limit in percent",
    "spend_limits": "a limit on spend",
}
"""The kinds of limit that a mechanism may refuse. Any other merely bars some bids."""
_MOST_NAMED = 12


@dataclass(frozen=True)
class Scope:
    """Whom or what a limit is about: all together, `each` apart, or these `names` together. With
    a `column`, they are those that have one of the `names` in it."""

    each: bool = False
    names: tuple[str, ...] = ()
    column: str = ""

    def among(self, known: Details) -> list[str]:
        """Those that it takes in. A column and its values may be in any case."""
        if not self.column:
            return [name for name in self.names if name in known] if self.names else list(known)
        wanted = {(self.column.casefold(), value.casefold()) for value in self.names}
        return [
            name
            for name, details in known.items()
            if any((heading.casefold(), cell.casefold()) in wanted for heading, cell in details)
        ]

    def __str__(self) -> str:
        """As a table holds it."""
        return "each" if self.each else f"{self.column}=" * bool(self.column) + "+".join(self.names)

    def plain(self) -> str | list[str] | dict[str, list[str]]:
        """As JSON holds it. It is empty for all together."""
        if self.column:
            return {self.column: list(self.names)}
        return "each" if self.each else list(self.names)

    @classmethod
    def from_plain(cls, plain: str | list[str] | dict[str, list[str]]) -> Self:
        """The scope whose `plain` this is."""
        if isinstance(plain, dict):
            ((column, values),) = plain.items()
            return cls(names=tuple(values), column=column)
        return cls(each=True) if isinstance(plain, str) else cls(names=tuple(plain))


@dataclass(frozen=True)
class Bound:
    """A number, or a percentage of the same measure over all bidders on the same lots."""

    value: Decimal
    is_share: bool = False

    def __str__(self) -> str:
        return f"{self.value:f}" + "%" * self.is_share

    @classmethod
    def from_plain(cls, text: str) -> Self:
        """The bound that is written so."""
        return cls(Decimal(text.removesuffix("%")), text.endswith("%"))


@dataclass(frozen=True)
class Limit:
    """One row of the table of limits. `rule` is the organiser's name for it.

    >>> Limit("Cap", "units", Scope(each=True), Scope(names=("A", "B")), None, Bound(2)).sentence()
    'Each bidder may win at most 2 units of A and B together.'
    """

    rule: str
    measure: Measure
    bidders: Scope = Scope()
    lots: Scope = Scope()
    at_least: Bound | None = None
    at_most: Bound | None = None
    scenario: str = ""
    penalty: Decimal | None = None
    """What each unit of breach costs, where it may be broken."""
    adjust: Decimal | None = None
    """By how many percent its bids rank as dearer."""

    @property
    def cap(self) -> Decimal | None:
        """Its `at_most`, unless that depends on what others win."""
        return self.at_most.value if self.at_most and not self.at_most.is_share else None

    def to_dict(self) -> dict[str, Any]:
        """As JSON holds it, without its blanks."""
        numbers = {"penalty": self.penalty, "adjust": self.adjust}
        plain = {
            "rule": self.rule,
            "measure": self.measure,
            "bidders": self.bidders.plain(),
            "lots": self.lots.plain(),
            "at_least": str(self.at_least or ""),
            "at_most": str(self.at_most or ""),
            "scenario": self.scenario,
        } | {name: f"{number:f}" for name, number in numbers.items() if number is not None}
        return {name: value for name, value in plain.items() if value}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        """The limit whose `to_dict` this is."""
        bidders, lots = (Scope.from_plain(stored.get(side, [])) for side in ("bidders", "lots"))
        least, most = (
            Bound.from_plain(stored[end]) if end in stored else None
            for end in ("at_least", "at_most")
        )
        penalty, adjust = (
            Decimal(stored[name]) if name in stored else None for name in ("penalty", "adjust")
        )
        rule, scenario = stored.get("rule", ""), stored.get("scenario", "")
        return cls(rule, stored["measure"], bidders, lots, least, most, scenario, penalty, adjust)

    def sentence(self, currency: str = "", reader: str | None = None) -> str:
        """What it says. A `reader`, who may be nobody, is told no bidder's name: only whether they
        are among those meant."""
        who, where = self._who(reader), self._where()
        verb, how_many = "must" if self.at_least else "may", self._how_many(currency)
        if self.measure == "winners":
            among = (
                f"Among {who}, " if self.bidders.names else "For each bidder, " * self.bidders.each
            )
            return sentence(f"{among}there {verb} be {how_many}{where and f' of {where}'}.")
        is_several = not self.bidders.each and (len(self.bidders.names) != 1 or self.bidders.column)
        on = "on" if self.measure == "spend" else "of"
        wins = "have winning bids of" if self.measure == "spend" else "win"
        who += " together" if is_several else ""
        who = (
            who
            if reader is None and self.bidders.names and not self.bidders.column
            else sentence(who)
        )
        return f"{who} {verb} {wins} {how_many}{where and f' {on} {where}'}."

    def tender_sentence(self, currency: str = "", reader: str | None = None) -> str:
        """The same in a buyer's words, with its penalty and its adjustment.

        >>> Limit("", "spend", Scope(each=True), at_most=Bound(Decimal(40), True)).tender_sentence()
        'No supplier gets more than 40% of the spend.'
        """
        said = [self._demand(currency, reader)] if self.at_least or self.at_most else []
        if said and self.penalty is not None:
            step = f"1 {currency}".strip() if self.measure == "spend" else self._noun(1)
            way = " or ".join(["short"] * bool(self.at_least) + ["over"] * bool(self.at_most))
            penalty = _money(self.penalty, currency)
            said += [f"This may be missed, at a penalty of {penalty} for each {step} {way}."]
        if self.adjust is not None:
            whose = f" from {self._who(reader, 'supplier')}" * bool(self.bidders.names)
            where = f" on {self._where()}" * bool(self.lots.names)
            way = f"{abs(self.adjust).normalize():f}% {'cheaper' if self.adjust < 0 else 'dearer'}"
            said += [f"Offers{whose}{where} are ranked as {way}, and paid as bid."]
        return " ".join(said)

    def _demand(self, currency: str, reader: str | None) -> str:
        scope, who, where = self.bidders, self._who(reader, "supplier"), self._where()
        ends = {"at least": self.at_least, "at most": self.at_most}
        if self.at_least == self.at_most:
            ends = {"exactly": self.at_most}
        elif scope.each and not self.at_least:
            who, ends = "no supplier", {"more than": self.at_most}
        how_many = " and ".join(
            f"{end} {self._part(bound, currency)}" for end, bound in ends.items() if bound
        )
        if self.measure == "winners" and not scope.each:
            last = self.at_most or self.at_least
            verb = "wins" if last == Bound(Decimal(1)) else "win"
            among = f"among {who}, " * bool(scope.names)
            return sentence(f"{among}{how_many} {verb}{where and f' {where}'}.")
        if self.measure == "winners":
            return sentence(f"{who} counts as {how_many}{where and f' on {where}'}.")
        is_several = not scope.each and bool(len(scope.names) != 1 or scope.column)
        verb = "together get" if is_several else "get" if who == "you" else "gets"
        is_a_name = reader is None and scope.names and not scope.column
        who = who if is_a_name else sentence(who)
        on = "on" if self.measure == "spend" else "of"
        if self.cap == 0 and not self.at_least:
            how_many = "anything" if scope.each else "nothing"
        return f"{who} {verb} {how_many}{where and f' {on} {where}'}."

    def _part(self, bound: Bound, currency: str) -> str:
        if bound.is_share:
            return f"{bound} of the {self.measure}"
        if self.measure == "spend":
            return f"{_money(bound.value, currency)} of spend"
        return f"{bound.value:,f} {self._noun(bound.value)}"

    def _noun(self, count: Decimal | int) -> str:
        plural = "suppliers" if self.measure == "winners" else self.measure
        return plural.removesuffix("s" * (count == 1))

    def _who(self, reader: str | None, noun: str = "bidder") -> str:
        scope, count = self.bidders, len(self.bidders.names)
        if not scope.names:
            return f"each {noun}" if scope.each else f"all {noun}s"
        if scope.column:
            return f"the {noun}s whose {scope.column} is {_listed(scope.names, 'or')}"
        if reader is None:
            return _listed(scope.names, "and")
        if reader in scope.names:
            return "you" + f" and {count - 1:,} other {noun}{'s' * (count > 2)}" * (count > 1)
        return f"one particular {noun}" if count == 1 else f"{count:,} particular {noun}s"

    def _where(self) -> str:
        scope = self.lots
        if scope.column:
            return f"the lots whose {scope.column} is {_listed(scope.names, 'or')}"
        if scope.names:
            return _listed(scope.names, "and", len(scope.names)) + " together" * (
                len(scope.names) > 1
            )
        return "each lot" * scope.each

    def _how_many(self, currency: str) -> str:
        ends = {"at least": self.at_least, "at most": self.at_most}
        return " and ".join(
            f"{end} {self._amount(bound, currency)}" for end, bound in ends.items() if bound
        )

    def _amount(self, bound: Bound, currency: str) -> str:
        if bound.is_share:
            whole = {"winners": "all winners", "spend": "the total spend"}
            return f"{bound} of {whole.get(self.measure, f'the awarded {self.measure}')}"
        if self.measure == "spend":
            return f"{bound.value:,f} {currency}".strip()
        return f"{bound.value:,} {self.measure.removesuffix('s' * (bound.value == 1))}"


NO_RULE = Limit("No further rules", "units", at_least=Bound(Decimal(0)))
"""It holds for any award, and so names a scenario that has no rule of its own."""


def stated(limits: Iterable[Limit]) -> list[Limit]:
    """Without those that only name a scenario."""
    return [limit for limit in limits if replace(limit, scenario="") != NO_RULE]


def details_of(lots: Iterable[Lot]) -> Details:
    """The lots, with the columns by which a limit may pick them."""
    return {
        lot.name: (*lot.details, ("category", lot.category)) if lot.category else lot.details
        for lot in lots
    }


def named_bidders(limits: Iterable[Limit]) -> list[str]:
    """Each bidder whom these name, in the order of their first mention."""
    scopes = (limit.bidders for limit in limits if not limit.bidders.column)
    return list(dict.fromkeys(name for scope in scopes for name in scope.names))


def _money(amount: Decimal, currency: str) -> str:
    """Whole, or else with at least two decimals, however a spreadsheet stored it."""
    whole, _, part = f"{amount:,f}".partition(".")
    part = part.rstrip("0")
    return f"{whole}{part and f'.{part:0<2}'} {currency}".strip()


def _listed(names: tuple[str, ...], joint: str, most: int = _MOST_NAMED) -> str:
    *first, last = names if len(names) <= most else (*names[:most], f"{len(names) - most:,} more")
    return f"{', '.join(first)} {joint} {last}" if first else last
