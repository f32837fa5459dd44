"""The rules that an organiser announces before any bid, as one value.

A rule is one field of `Rules`. From its description come the Python keyword, the command's option,
the form's field, the API's field and what is stored.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import NEEDS, Limit
from mechanisms.model.rule_kinds import Choice, Count, Factor, Name, Rule, Switch
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote
from mechanisms.wording.vocabulary import Vocabulary, words_for

if TYPE_CHECKING:
    from mechanisms.model.limit_set import LimitSet

LARGEST_BUNDLE = 10_000
MOST_WINS = 1_000_000
_MOST_BIDS = 10_000_000
DEFAULT_SCALE = Decimal("1.5")


def _rule(default: Any, **about: Any) -> Any:
    return field(default=default, metadata={"rule": Rule(default=default, **about)})


def _most_units(book: BidBook) -> int:
    repeating = (bid.lots for bid in book.bids if len(set(bid.lots)) < len(bid.lots))
    return max((max(Counter(lots).values()) for lots in repeating), default=1)


@dataclass(frozen=True)
class Rules:
    """What may be bid, what may win, and by which mechanism.

    >>> Rules.from_text({"max_bundle": "3", "max_wins": "1", "mechanism": "vcg"}).max_bundle
    3
    """

    max_bundle: int = _rule(
        2,
        kind=Count(LARGEST_BUNDLE),
        label="Largest bundle",
        meaning="The most lots in a bid, as announced before bidding.",
        hint="The most lots in one bid. Keep it as small as bidders can live with.",
        letter="T",
        from_bids=lambda book: max((len(bid.lots) for bid in book.bids), default=1),
        always_stated=True,
    )
    max_wins: int = _rule(
        1,
        kind=Count(MOST_WINS),
        label="Wins per bidder",
        meaning="How many of one bidder's bids may win.",
        hint="With 1, a bidder's bids are alternatives, and at most one wins.",
        letter="M",
        always_stated=True,
    )
    max_units: int = _rule(
        1,
        kind=Count(LARGEST_BUNDLE),
        label="Units of one lot in a bid",
        meaning="The most units of one lot in a bid, as in 3×A.",
        hint="Above 1, there can be no lottery.",
        letter="U",
        from_bids=_most_units,
        richer="several units of a lot in one bid",
    )
    or_groups: bool = _rule(
        False,
        kind=Switch(on="Yes: wins count per group"),
        label="Bidders' own groups",
        meaning="A bidder's bids compete only within their `group`.",
        hint="With groups, there can be no lottery.",
        from_bids=lambda book: any(bid.group for bid in book.bids),
        richer="bidders' own OR-groups",
    )
    separate_bids: bool = _rule(
        False,
        kind=Switch(on="Yes: they can all win"),
        label="Bids in no group stand alone",
        meaning="With `or_groups`, each bid that is in no group is a group of its own.",
    )
    procurement: bool = _rule(
        False,
        kind=Switch(),
        label="Procurement",
        meaning="Buy: bids are asks, and each lot's reserve is its ceiling.",
        from_bids=lambda book: book.procurement,
        richer="a procurement",
    )
    mechanism: str = _rule(
        "lottery",
        kind=Name(),
        label="Mechanism",
        meaning="How the winners and their prices are chosen.",
        letter="NAME",
        always_stated=True,
    )
    scale: Decimal | None = _rule(  # noqa: RUF009
        None,
        kind=Factor(LARGEST_BUNDLE + 1),
        label="For the tight lottery: its scale",
        meaning=f"What tight-lottery divides the LP's shares by; {DEFAULT_SCALE} by default.",
        hint=(
            "It keeps up to 1/scale of the value. The lower it is, the more bidders' odds may have "
            "to be thinned."
        ),
        letter="X",
    )
    max_bids: int | None = _rule(
        None,
        kind=Count(_MOST_BIDS),
        label="Bids per bidder",
        meaning="The most bids that one bidder may make.",
        hint="So that no one sheet makes the search too long. Leave it blank for no cap.",
        letter="N",
    )
    at_time_limit: str | None = _rule(
        None,
        kind=Choice({"accept": "Accept the best found", "continue": "Go on searching"}),
        label="If the search for the best allocation reaches the time limit",
        meaning="At the time limit, `accept` the best found with its gap, or `continue` searching.",
        hint=(
            "Accepting means that the auction ends in time, but a result that is cut short comes "
            "with a proved gap in place of the mechanism's guarantee, and VCG or core prices can "
            "then favour the winners by much. Going on keeps the guarantee, and may take very long."
        ),
        letter="RULE",
    )
    limits: tuple[Limit, ...] = field(default=(), repr=False)
    """They are a table, and so are not among the `RULES`, which each have one value."""
    unannounced: frozenset[str] = field(default=frozenset(), compare=False, repr=False)
    """The rules that `for_book` takes from the bids, because they were not given."""

    @classmethod
    def from_keywords(cls, given: Mapping[str, object]) -> Self:
        """Rules from Python or the command line. Each problem's place is its rule's flag."""
        left_out = {
            name
            for name, rule in RULES.items()
            if rule.from_bids and given.get(name) in (None, rule.keyword_default)
        }
        stated = {name: value for name, value in given.items() if name not in left_out}
        return cls(**_parsed(stated, by_flag=True), unannounced=frozenset(left_out))

    @classmethod
    def from_text(cls, typed: Mapping[str, str]) -> Self:
        """Rules from a form's fields. Each problem's place is its field."""
        texts = {name: typed.get(name, "").strip() for name in RULES}
        return cls(
            **_parsed({n: text for n, text in texts.items() if text or RULES[n].always_stated})
        )

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        """The rules among these keys. One that is missing is newer than they are."""
        limits = tuple(map(Limit.from_dict, stored.get("limits", ())))
        return cls(**_parsed({n: stored[n] for n in RULES if n in stored}), limits=limits)

    def to_dict(self) -> dict[str, Any]:
        """As JSON holds them. Any limits may name bidders, and so are for the organiser only."""
        values = {name: getattr(self, name) for name in RULES}
        values |= {"limits": [limit.to_dict() for limit in self.limits]} if self.limits else {}
        return {name: float(v) if isinstance(v, Decimal) else v for name, v in values.items()}

    def stated(self) -> dict[str, Any]:
        """All of the `RULES` but those that are at their default and need no saying."""
        values = ((rule, getattr(self, name)) for name, rule in RULES.items())
        return {rule.name: v for rule, v in values if rule.always_stated or v != rule.default}

    def for_book(self, book: BidBook) -> Self:
        """These rules, with each that was not announced as narrow as the bids allow."""
        takers = {name: RULES[name].from_bids for name in self.unannounced}
        found: dict[str, Any] = {name: take(book) for name, take in takers.items() if take}
        return replace(self, **found)

    def narrowed(self, book: BidBook) -> Self:
        """The same for these bids, without the freedom that was left open and that none of them
        uses. More mechanisms can then be tried on them."""
        left_open = {n for n in ("max_bundle", "max_units") if getattr(self, n) == LARGEST_BUNDLE}
        rules = replace(self, unannounced=frozenset(left_open)).for_book(book)
        if self.separate_bids and self.or_groups and not any(bid.group for bid in book.bids):
            rules = replace(rules, or_groups=False, separate_bids=False, max_wins=MOST_WINS)
        return replace(rules, unannounced=self.unannounced)

    @property
    def words(self) -> Vocabulary:
        """Those of a sale, or of a purchase."""
        return words_for(self.procurement)

    def search_seconds(self, time_limit: float) -> float:
        """How long a search may go on, where this is the time limit."""
        return math.inf if self.at_time_limit == "continue" else time_limit

    def alpha(self, book: BidBook) -> Fraction:
        """The scale at which every LP solution can be packed. A cap is one more vertex of a bid."""
        return Fraction(self.max_bundle + bool(book.caps))

    def group_of(self, lots: tuple[str, ...], group: str) -> tuple[str, ...]:
        """What a bid shares with those of its bidder's that count towards the same `max_wins`."""
        return (group, *lots) if self.separate_bids and self.or_groups and not group else (group,)

    def limits_on(self, book: BidBook) -> "LimitSet":
        """The limits, for a book's lots and bidders."""
        from mechanisms.model.limit_set import LimitSet  # It loads the solvers.

        return LimitSet(self.limits, book, one_win=self.max_wins == 1 and not self.or_groups)

    def in_use(self, book: BidBook) -> set[str]:
        """The richer rules that apply, which a mechanism may refuse."""
        applying = {
            n for n, rule in RULES.items() if rule.richer and getattr(self, n) != rule.default
        }
        applying |= set(self.limits_on(book).needs) - {""} if self.limits else set()
        return applying | {"caps"} if book.caps else applying

    def check(self, book: BidBook) -> None:
        """Refuse a book in which any bid breaks these rules, naming every such bid."""
        if book.procurement != self.procurement:
            kind = "procurement" if book.procurement else "sale"
            raise InputError.at(
                "procurement", f"this BidBook is of a {kind}. Give that to read_bids."
            )
        problems = [Problem(b.place, f.cause) for b in book.bids for f in self.faults(b, book)]
        problems += self.limits_on(book).problems() if self.limits else []
        if self.max_bids:
            places = {bid.bidder: bid.place for bid in book.bids}
            for bidder, count in Counter(bid.bidder for bid in book.bids).items():
                if excess := self.excess(count):
                    problems.append(Problem(places[bidder], f"{quote(bidder)} has {excess}"))
        if problems:
            raise InputError(*problems)

    def excess(self, bids: int) -> str | None:
        """If one bidder may not make so many bids: the end of a sentence that says so."""
        if self.max_bids is None or bids <= self.max_bids:
            return None
        return f"{bids:,} bids, and {self._allowed('max_bids')} for each bidder."

    def faults(self, bid: Bid, book: BidBook) -> Iterator[Problem]:
        """How a bid breaks these rules. Each place is a part of it: `lots`, `amount` or `group`."""
        if len(bid.lots) > self.max_bundle:
            allowed = self._allowed("max_bundle")
            yield Problem("lots", f"the bundle has {len(bid.lots)} lots, and {allowed}.")
        if len(set(bid.lots)) < len(bid.lots):
            ((lot, units),) = Counter(bid.lots).most_common(1)
            if units > self.max_units:
                allowed = self._allowed("max_units")
                yield Problem("lots", f"it takes {units} of {quote(lot)}, and {allowed}.")
        if bid.group and not self.or_groups:
            yield Problem("group", "it is in a group, and the rules have no OR-groups.")
        if len(categories := book.capped_categories(bid.lots)) > 1:
            yield Problem("lots", spans_categories(categories))

    def _allowed(self, name: str) -> str:
        return f"{cures().rule_allows(RULES[name].flag)} {getattr(self, name):,}"


RULES: Mapping[str, Rule] = {
    found.name: replace(found.metadata["rule"], name=found.name)
    for found in fields(Rules)
    if found.metadata
}
RICHER_RULES = {"caps": "caps on categories of lots", **NEEDS} | {
    name: rule.richer for name, rule in RULES.items() if rule.richer
}
"""What a mechanism may refuse. Caps come with the lots."""


def _parsed(given: Mapping[str, object], *, by_flag: bool = False) -> dict[str, Any]:
    values, problems = {}, []
    for name, value in given.items():
        try:
            if value is not None or RULES[name].default is not None:
                values[name] = RULES[name].kind.parse(value)
        except ValueError as error:
            problems.append(Problem(RULES[name].flag if by_flag else name, str(error)))
    if problems:
        raise InputError(*problems)
    return values


def spans_categories(categories: set[str]) -> str:
    """Why a bundle is refused. Were it allowed, a lottery's `α` would have to grow with it."""
    names = " and ".join(map(quote, sorted(categories)[:2]))
    return f"a bundle may hold lots of only one capped category, and this has {names}."
