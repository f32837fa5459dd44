"""A wish, such as "any two of these five, within 500", and the ordinary bids that it stands for."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from auctions.clearing.explanation import money
from auctions.files import limits
from auctions.files.findings import CellError, Findings, counted, listing
from auctions.hosting.bidding.checking import BidChecker
from auctions.hosting.bidding.sheets import Bundle, Line, Offers
from auctions.hosting.setup import fields
from mechanisms.model.bidbook import reading_order
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

MOST_BUNDLES = 2_000
MOST_UNITS = 50_000
"""In all the bundles of one wish together."""


@dataclass(frozen=True)
class Choice:
    """Up to so many `units` of a lot, each of which adds its `price`."""

    lot: str
    price: Decimal | None = None
    units: int = 1


@dataclass(frozen=True)
class Wish:
    """Each of its bundles is all of the `base`, with `at_least` to `at_most` units of the choices.

    It is bid at `amount` plus the prices of those units, or at the `budget` if that is less.
    Where there is no price and no amount, each is bid at the budget.
    """

    choices: Sequence[Choice]
    at_least: int = 1
    at_most: int | None = None
    base: Sequence[str] = ()
    amount: Decimal | None = None
    budget: Decimal | None = None
    group: str = ""


@dataclass(frozen=True)
class Expansion:
    """Bids in one group, with a note on every bundle that was left out or lowered."""

    offers: Offers
    notes: Sequence[str] = ()
    lowered: Offers = field(default_factory=dict)
    """What those bids came to, before the budget."""
    budget: Decimal | None = None


def expand(wish: Wish, checker: BidChecker) -> Expansion:
    """Each problem's place is a field of the wish. Too many bundles are refused at the limit."""
    findings, unit = Findings(), checker.auction.paid_in.unit
    group = fields.read(findings, "group", checker.group, wish.group) or ""
    base = (fields.read(findings, "base", checker.bundle, wish.base) or ()) if wish.base else ()
    _check_choices(wish.choices, base, checker, findings)
    _check_prices(wish, checker, findings)
    findings.raise_problems()

    prices = {c.lot: unit.count(c.price or Decimal(0)) for c in wish.choices}
    is_priced = any(choice.price is not None for choice in wish.choices)
    fixed = wish.budget if wish.amount is None and not is_priced else wish.amount
    sizes, notes = _sizes(wish, len(base), checker.auction.rules.max_bundle)
    offers: Offers = {}
    lowered: Offers = {}
    left_out: defaultdict[str, list[str]] = defaultdict(list)
    for chosen in _selections(wish.choices, sizes, len(base)):
        line = Line(tuple(sorted((*base, *chosen), key=reading_order)), group)
        whole = unit.amount(unit.count(fixed or Decimal(0)) + sum(map(prices.__getitem__, chosen)))
        amount = whole if wish.budget is None else unit.total([min(whole, wish.budget)])
        if cause := _obstacle(line, amount, checker):
            left_out[cause].append(Line(line.lots).label)
            continue
        offers[line] = amount
        if amount < whole:
            lowered[line] = whole
    notes += (f"Left out {listing(labels)}: {cause}" for cause, labels in left_out.items())
    if not offers:
        raise InputError.at("choices", " ".join(["no bundle is left to bid on.", *notes[:5]]))
    if lowered:
        most = money(max(offers.values()))
        notes.append(f"The budget lowers {counted(len(lowered), 'bid')} to {most}.")
    return Expansion(offers, notes, lowered, wish.budget)


def _check_choices(
    choices: Sequence[Choice], base: Bundle, checker: BidChecker, findings: Findings
) -> None:
    rules, in_base, seen = checker.auction.rules, Counter(base), set[str]()
    if not choices:
        findings.problem("choices", "pick at least one lot to choose from.")
    for choice in choices:
        name, units = choice.lot, choice.units + in_base[choice.lot]
        try:
            if (read := checker.bundle([name])) != (name,):
                raise CellError(f"write {quote(name)} as {quote(read[0])}, with its units apart.")
            if name in seen:
                raise CellError(f"lot {quote(name)} is among the choices twice.")
            if units > (most := min(rules.max_units, checker.lots[name].supply)):
                raise CellError(f"a bid can take {most:,} of {quote(name)}, and not {units:,}.")
        except CellError as error:
            findings.problem("choices", error)
        seen.add(name)


def _check_prices(wish: Wish, checker: BidChecker, findings: Findings) -> None:
    procurement = checker.auction.rules.procurement
    unpriced = [quote(choice.lot) for choice in wish.choices if choice.price is None]
    if 0 < len(unpriced) < len(wish.choices):
        findings.problem("choices", f"price every lot or none. No price: {listing(unpriced)}.")
    elif wish.amount is None and wish.base:
        findings.problem("amount", "give a price for the base.")
    elif unpriced and wish.amount is None and wish.budget is None:
        place = "amount" if procurement else "budget"
        findings.problem(place, "give one amount for every bundle, or a price for each lot.")
    if procurement and wish.budget is not None:
        findings.problem("budget", "a procurement has none, since it would lower what you ask.")


def _sizes(wish: Wish, in_base: int, max_bundle: int) -> tuple[range, list[str]]:
    """How many units of the choices a bundle may have."""
    picked, room = sum(choice.units for choice in wish.choices), max_bundle - in_base
    allowed = f"the rules allow {counted(max_bundle, 'lot')} in a bundle"
    if wish.at_most is not None and wish.at_most < max(wish.at_least, 1):
        raise InputError.at("at_most", f"it must be {max(wish.at_least, 1):,} or more.")
    if (asked := max(wish.at_least, wish.at_most or 0)) > room:
        place = "base" if room < 0 else "at_least" if wish.at_most is None else "at_most"
        raise InputError.at(place, f"{allowed}, and this would make {in_base + asked:,}.")
    if wish.at_least > picked:
        raise InputError.at("at_least", f"{wish.at_least:,} cannot be chosen from {picked:,}.")
    most = min(picked, wish.at_most or picked)
    notes = [f"Left out every larger bundle: {allowed}."] if most > room else []
    return range(max(wish.at_least, 0 if in_base else 1), min(most, room) + 1), notes


def _selections(choices: Sequence[Choice], sizes: range, in_base: int) -> list[Bundle]:
    """Every way to choose, smallest first. The work stops as soon as there are too many."""
    units = {c.lot: min(c.units, sizes[-1]) for c in choices}
    in_order = {lot: units[lot] for lot in sorted(units, key=reading_order)}
    found, held = list[Bundle](), 0
    for chosen in (chosen for size in sizes for chosen in _of_size(in_order, size)):
        found.append(chosen)
        if len(found) > MOST_BUNDLES or (held := held + in_base + len(chosen)) > MOST_UNITS:
            many = f"{MOST_BUNDLES:,} bundles"
            many = many if len(found) > MOST_BUNDLES else f"{MOST_UNITS:,} units in all its bundles"
            raise InputError.at(
                "choices",
                f"this stands for more than {many}, which is the limit. Pick fewer lots, or a "
                "narrower range of sizes.",
            )
    return found


def _of_size(units: Mapping[str, int], size: int) -> Iterator[Bundle]:
    """Each multiset of this size once, in lexicographic order.

    The next one moves the last unit that can go to a later lot, and packs the rest in behind it.
    """
    lots, counts = list(units), list(units.values())
    from_here = [0] * (len(lots) + 1)
    for lot in reversed(range(len(lots))):
        from_here[lot] = from_here[lot + 1] + counts[lot]
    chosen, lot = list[int](), 0
    while True:
        while len(chosen) < size:
            chosen += [lot] * min(counts[lot], size - len(chosen))
            lot += 1
        yield tuple(lots[n] for n in chosen)
        while chosen and from_here[chosen[-1] + 1] <= size - len(chosen):
            chosen.pop()
        if not chosen:
            return
        lot = chosen.pop() + 1


def _obstacle(line: Line, amount: Decimal, checker: BidChecker) -> str | None:
    """Why a bid could not be placed, or could never win."""
    rules = checker.auction.rules
    if amount > 10**limits.AMOUNT_DIGITS:
        raise InputError.at("amount", f"a bid would be above 10^{limits.AMOUNT_DIGITS}, the limit.")
    if refusals := checker.refusals(line, amount):
        return refusals[0].cause
    if not amount and not rules.procurement:
        return "a bid must be above zero."
    if checker.book.net_units(line.lots, amount) < 0:
        return f"a bid {rules.words.below} the {rules.words.reserve} cannot win."
    return None
