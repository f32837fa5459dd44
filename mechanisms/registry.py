"""Every mechanism by name: the built-in ones, and those that other packages add."""

import pkgutil
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING

from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.rules import RICHER_RULES, Rules
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote, sentence, suggest
from mechanisms.wording.vocabulary import SALE, Vocabulary

if TYPE_CHECKING:
    from mechanisms.model.outcome import Chance, Outcome

TIGHT = "tight-lottery"
_OWN_CODE = "mechanisms."


@dataclass(frozen=True, kw_only=True)
class Mechanism:
    """What a mechanism promises, and where its code is."""

    name: str
    title: str
    function: str
    """`module:name` of a function of a `BidBook`, `Rules` and `Context`, imported on first use. It
    returns each winning `Bid` with its price; a built-in one returns the whole outcome."""
    summary: str
    trade_off: str
    caution: str = ""
    """The part of the trade-off that is for bidders to know, if not all of it."""
    truthful: bool
    """Whether honest bidding is best, at least in expectation."""
    needs_announced_bundle: bool = False
    """Whether that holds only if `max_bundle` was fixed before the bids."""
    draws: bool = False
    """Whether it draws a ticket, so that the rules should say where the randomness comes from."""
    guarantee: str = ""
    """What it promises bidders, in a few words."""
    exact: bool = False
    """Whether it searches for the best allocation, which may not finish."""
    takes: frozenset[str] = frozenset()
    """The richer rules under which it stays correct."""
    because: Mapping[str, str] = field(default_factory=dict, hash=False)
    """Why it refuses each of the others."""
    short_cut: str | None = None
    """`module:name` of a function that gives `chances` sooner than a whole run."""

    @property
    def called(self) -> str:
        """Its name or its title, whichever the reader of a message knows."""
        return cures().mechanism(self.name, self.title)

    def refusals(self, in_use: Iterable[str]) -> list[Problem]:
        """For each of these rules that it cannot take: why, and which mechanisms can."""
        wanted = set(in_use)
        able = ", ".join(m.called for m in mechanisms().values() if wanted <= m.takes)
        return [Problem("--mechanism", f"{why} These can: {able}.") for why in self.why_not(wanted)]

    def why_not(self, in_use: Iterable[str]) -> list[str]:
        """A sentence for each of these rules that it cannot take."""
        return [
            f"{self.called} cannot take {RICHER_RULES[rule]}: "
            f"{self.because.get(rule, 'it was not written for that')}."
            for rule in sorted(set(in_use) - self.takes)
        ]

    def own(self, rules: Rules) -> Rules:
        """The same rules, under this mechanism."""
        return replace(
            rules, mechanism=self.name, scale=rules.scale if self.name == TIGHT else None
        )

    def run(self, book: BidBook, rules: Rules, context: Context) -> "Outcome":
        """Clear a book whose bids all obey the rules, or refuse it."""
        function, rules = _resolve(self.function), self._checked(book, rules)
        if self.function.startswith(_OWN_CODE):
            outcome: Outcome = function(book, rules, context)
            return outcome
        return _run_added(function, book, rules, context)

    def chances(self, book: BidBook, rules: Rules, context: Context) -> "list[Chance]":
        """Each bid's odds and price, where it does not matter which bids win together."""
        if self.short_cut is None:
            return self.run(book, rules, context).chances
        found: list[Chance] = _resolve(self.short_cut)(book, self._checked(book, rules), context)
        return found

    def _checked(self, book: BidBook, rules: Rules) -> Rules:
        if not self.takes.issuperset(in_use := rules.in_use(book)):
            raise InputError(*self.refusals(in_use))
        rules.check(book)
        return rules if rules.mechanism == self.name else self.own(rules)


def _run_added(
    function: Callable[[BidBook, Rules, Context], object],
    book: BidBook,
    rules: Rules,
    context: Context,
) -> "Outcome":
    """Another package's mechanism gets the bids in an order by which it may break ties."""
    from mechanisms.model.awards import outcome_of  # These load the solvers.
    from mechanisms.model.market import canonical_rank
    from mechanisms.model.outcome import Outcome

    limits = rules.limits_on(book)
    allowed = (bid for bid in book.bids if not limits.barring(bid))
    in_order = sorted(allowed, key=context.luck or canonical_rank, reverse=bool(context.luck))
    found = function(replace(book, bids=tuple(in_order)), rules, context)
    return found if isinstance(found, Outcome) else outcome_of(found, book, rules, context)


_resolve = cache(pkgutil.resolve_name)
_ALL = frozenset({"caps", "max_units", "or_groups", "procurement"})
"""Spelt out, so that a new rule is refused until someone has seen that it is safe."""
_IN_A_LOTTERY = {
    "max_units": "its odds cannot be promised to fit when a bid takes more than one of a lot",
    "or_groups": "a bidder could raise their odds by spreading one wish over several groups",
}
_EXACT = _ALL | {"joint_limits", "counting_limits"}
"""Under these limits a bid can always be left out, and what may win does not depend on amounts."""
_AS_BID_ONLY = {
    "floors": "its prices rest on being free to leave any winner out",
    "shares": "leaving one winner out can break another's share, and its prices rest on that",
    "spend_limits": "winners do not pay their bids, and shading a bid to fit the limit would pay",
}
_NO_ROOM = (
    "its odds are promised to fit only the lots and their caps. With one win for each bidder, it "
    "takes a most for each bidder's lots or units"
)
_NOT_DRAWN = {
    **_IN_A_LOTTERY,
    **_AS_BID_ONLY,
    "joint_limits": _NO_ROOM,
    "counting_limits": _NO_ROOM,
    "floors": "any ticket may leave lots over",
    "shares": "any ticket may leave lots over",
}
_EXACT_ONLY = "may not finish beyond a few thousand tangled bids."


@cache
def _built_in(words: Vocabulary) -> tuple[Mechanism, ...]:
    net = f"{words.above} the {words.reserves}"
    best = f"Picks the allocation of greatest {words.value} {net}"
    unblocked = f"no group offers more {words.value} {net}; lies can pay"
    shading = f"Bidders can gain by {words.shading}."
    guessing = f"Simple, but bidders must guess {words.how_far_to_shade}."
    return (
        Mechanism(
            name="lottery",
            title="Truthful lottery",
            function="mechanisms.lotteries.lottery:run",
            short_cut="mechanisms.lotteries.lottery:chances",
            summary=(
                "Draws the winners by a lottery under which honest bidding is best on average."
            ),
            trade_off=(
                f"Works at any size, but on average keeps half the {words.value} with pairs, a "
                "third with triples, and less with caps."
            ),
            guarantee="honesty is best on average",
            truthful=True,
            needs_announced_bundle=True,
            draws=True,
            takes=_ALL - _IN_A_LOTTERY.keys(),
            because=_NOT_DRAWN,
        ),
        Mechanism(
            name=TIGHT,
            title="Tight lottery",
            function="mechanisms.lotteries.tight_lottery:run",
            summary=(
                "A lottery with better odds. Each bidder is told the most that a "
                "lie could have gained."
            ),
            trade_off=(
                f"Works at any size, and usually keeps two thirds of the {words.value} or more. "
                "Honesty is certified for each auction, and not promised for all."
            ),
            guarantee="certified for each bidder",
            truthful=False,
            draws=True,
            takes=_ALL - _IN_A_LOTTERY.keys(),
            because=_NOT_DRAWN,
        ),
        Mechanism(
            name="vcg",
            title="Best allocation (VCG)",
            function="mechanisms.exact.vcg:run",
            summary=f"{best}; each winner {words.pays} {words.their_externality}.",
            trade_off=f"Keeps all the {words.value}, but {_EXACT_ONLY}",
            guarantee="honesty is always best",
            truthful=True,
            exact=True,
            takes=_EXACT,
            because=_AS_BID_ONLY,
        ),
        Mechanism(
            name="core",
            title="Core prices, nearest VCG",
            function="mechanisms.exact.core:nearest_vcg",
            summary=(
                f"{best}, at the {words.lowest} prices that no group would beat by that measure."
            ),
            trade_off=f"{shading} It {_EXACT_ONLY}",
            caution=shading,
            guarantee=unblocked,
            truthful=False,
            exact=True,
            takes=_EXACT,
            because=_AS_BID_ONLY,
        ),
        Mechanism(
            name="core-nearest-bid",
            title="Core prices, nearest the bids",
            function="mechanisms.exact.core:nearest_bid",
            summary=(
                f"The same total as core prices, which no group would beat in {words.value} {net}, "
                "shared so that the winners' gains are as equal as that allows."
            ),
            trade_off=f"{shading} It {_EXACT_ONLY}",
            caution=shading,
            guarantee=unblocked,
            truthful=False,
            exact=True,
            takes=_EXACT,
            because=_AS_BID_ONLY,
        ),
        Mechanism(
            name="pay-as-bid",
            title=sentence(words.pay_as_bid),
            function="mechanisms.exact.pay_as_bid:run",
            summary=f"{best}; each winner {words.pays} {words.their_bid}.",
            trade_off=f"{guessing} It {_EXACT_ONLY}",
            caution=guessing,
            guarantee="none; lies pay",
            truthful=False,
            exact=True,
            takes=_EXACT.union(_AS_BID_ONLY),
        ),
        Mechanism(
            name="greedy",
            title="Greedy",
            function="mechanisms.greedy:run",
            summary=(
                "Takes the best bids for their size in turn; "
                f"each {words.pays} the {words.least} that would have won."
            ),
            trade_off=f"Works at any size, but is truthful only {words.for_the_single_minded}.",
            guarantee=f"truthful only {words.for_the_single_minded}",
            truthful=False,
            takes=_ALL - {"or_groups"} | {"joint_limits"},
            because={
                **_AS_BID_ONLY,
                "or_groups": "its prices are right only for bidders who want a single bundle",
                "counting_limits": "its prices need each bid to use up a fixed part of a limit",
            },
        ),
    )


BUILT_IN = _built_in(SALE)


@cache
def mechanisms() -> Mapping[str, Mechanism]:
    """All mechanisms. An added one cannot take a built-in one's name."""
    found = {mechanism.name: mechanism for mechanism in BUILT_IN}
    for point in entry_points(group="lotwise.mechanisms"):
        try:
            added: Mechanism = point.load()
            found.setdefault(added.name, added)
        except Exception as error:  # Someone else's package must not take the others down.
            warnings.warn(f"The mechanism {point.name} cannot be loaded: {error!r}", stacklevel=2)
    return found


def is_built_in(name: str) -> bool:
    """Whether Lotwise knows how a mechanism chooses and prices, and so may explain it."""
    return any(mechanism.name == name for mechanism in BUILT_IN)


def described(words: Vocabulary) -> Mapping[str, Mechanism]:
    """All mechanisms, the built-in ones in an auction's own words."""
    return {**mechanisms(), **{mechanism.name: mechanism for mechanism in _built_in(words)}}


def find(name: str) -> Mechanism:
    """The mechanism of this name."""
    known = mechanisms()
    if name not in known:
        cause = f"{quote(name)} is not one of {', '.join(known)}.{suggest(name, known)}"
        raise InputError.at("--mechanism", cause)
    return known[name]
