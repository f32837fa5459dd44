"""Whether higher or lower is better: by the caller's word, by the headings, or else not at all."""

import re
from collections import defaultdict
from collections.abc import Sequence

from auctions.files.tables.vocabulary import Meaning, heading_key, heading_words, likely_meaning
from auctions.problems.instance import BEST_RANKS, LEAST_COST, Goal, Option
from auctions.problems.reading.columns import FREIGHT, OWNERS, has_word, meanings, naming
from auctions.problems.reading.draft import Hints
from auctions.problems.reading.weights import Weights
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote

MONEY = "cost ask asking quote quoted quotation rate fee fare tariff price bid amount kosten preis"
_LOW_IS_BEST = re.compile(
    r"\b1 ?(=|:|is) ?(the )?(best|first|top|high|most|fav)|\b(low|small)(er|est)? ?(=|is) ?be"
)
_HIGH_IS_BEST = re.compile(
    r"\b1 ?(=|:|is) ?(the )?(worst|last|low|least)|\b(high|larg)(er|est)? ?(=|is) ?be"
    r"|\b([2-9]|10+) ?(=|:|is) ?(the )?(best|top|high|most)"
)
_OF_A_RATE = "rate rates unit hourly daily day freight flat total bid quoted linehaul line haul"
_SOLD_TO_CARRIERS = "slot band licence license spectrum block gate"


def lower_is_better(heading: str, others: Sequence[str]) -> bool | None:
    """What the words of a heading say, beside the table's other headings. None is a doubt.

    >>> [lower_is_better("Price", [who]) for who in ("Buyer", "Supplier")]
    [False, True]
    """
    if (spelt_out := _spelt_out(heading)) is not None:
        return spelt_out
    found = meanings(heading) | {likely_meaning(heading)}
    if found & {Meaning.COST, Meaning.RANK}:
        return None if Meaning.GAIN in found or _is_other_rate(heading, others) else True
    if Meaning.PREFERENCE in found and Meaning.GAIN not in found:
        return None
    if Meaning.GAIN in found and not has_word(heading, "value"):
        return False
    if not is_buying(others) or heading_key(heading) == "weight":
        return False
    if any(has_word(other, _SOLD_TO_CARRIERS) for other in others):
        return False if any(has_word(other, "carrier") for other in others) else None
    sellers = [other for other in others if Meaning.SUPPLIER in meanings(other)]
    is_freight = any(has_word(other, FREIGHT) for other in others)
    may_buy = not is_freight and all(has_word(seller, "carrier") for seller in sellers)
    is_amount = Meaning.PRICE in found or heading_key(heading) == "total"
    is_price = has_word(heading, "price") or (is_amount and not may_buy)
    has_other_owner = any(naming(other, OWNERS) is not None for other in others)
    return True if sellers and is_price and (is_freight or not has_other_owner) else None


def is_buying(headings: Sequence[str]) -> bool:
    """Whether a table speaks of suppliers, or of what they supply, and of no buyers."""
    names_seller = any(has_word(heading, "seller") for heading in headings)
    if any(naming(h, f"buyer {'bidder' * names_seller}") is not None for h in headings):
        return False
    return any(Meaning.SUPPLIER in meanings(h) or has_word(h, "lane") for h in headings)


def goal_of_list(
    source: str,
    heading: str,
    others: Sequence[str],
    weights: Weights,
    options: Sequence[Option],
    hints: Hints,
) -> Goal:
    """The goal of a column of weights."""
    lower = lower_is_better(heading, others)
    if lower is None and has_word(heading, "preference pref") and not _could_be_ranks(options):
        lower = False
    if lower is False and not likely_meaning(heading) and heading_key(heading) != "weight":
        is_doubtful = hints_at_costs(hints.title) or (len(heading) > 1 and are_rankings(options))
        lower = None if is_doubtful else False
    are_ranks = bool(meanings(heading) & {Meaning.RANK, Meaning.PREFERENCE})
    if are_ranks and weights.are_worded:
        lower = False
    return decided(source, f"under {quote(heading)}", lower, weights, hints, are_ranks=are_ranks)


def decided(
    source: str, where: str, lower: bool | None, weights: Weights, hints: Hints, *, are_ranks: bool
) -> Goal:
    """The caller's word holds over the table's. Where there is neither, the table is refused."""
    if weights.are_worded:
        if hints.minimise or (lower and hints.minimise is None):
            cause = f"the bids {where} are words, and only numbers can be minimised."
            raise InputError.at(source, cause)
        return Goal()
    if weights.are_ordinals:
        lower = are_ranks = True
    if (lower := lower if hints.minimise is None else hints.minimise) is None:
        raise undecided(source, f"it is not clear whether lower or higher is better {where}")
    if weights.has_infinity and not lower:
        raise InputError.at(source, f"a score {where} is infinite. Write a large number instead.")
    return Goal() if not lower else BEST_RANKS if are_ranks else LEAST_COST


def undecided(source: str, doubt: str) -> InputError:
    """A refusal that a direction settles."""
    lower, higher = cures().lower_is_better, cures().higher_is_better
    cure = f"Choose {lower}, as for costs or ranks, or {higher}, as for scores."
    return InputError.at(source, f"{doubt}. {cure}")


def hints_at_costs(text: str) -> bool:
    """Whether a title or a file's name speaks of costs, ranks or the like, and not of scores."""
    found = {likely_meaning(word) for word in re.findall(r"[^\W\d_]+", text[:1000])}
    is_low = bool(found & {Meaning.COST, Meaning.RANK}) and Meaning.GAIN not in found
    return is_low if (spelt_out := _spelt_out(text)) is None else spelt_out


def are_rankings(options: Sequence[Option]) -> bool:
    """Whether several owners, or several resources, each number their options 1, 2, 3."""
    return any(
        len(lists) > 1
        and max(map(len, lists)) > 2
        and all(sorted(own) == list(range(1, len(own) + 1)) for own in lists)
        for lists in _lists(options)
    )


def _could_be_ranks(options: Sequence[Option]) -> bool:
    """Whole numbers within the count of what is ranked, where most lists start at the top."""
    numbers = {option.weight for option in options}
    if any(number < 0 or number % 1 for number in numbers):
        return False
    by_owner, by_resource = _lists(options)
    return any(
        max(numbers, default=0) <= len(ranked)
        and 2 * sum(min(own) <= 1 for own in lists) >= len(lists)
        and (0 not in numbers or all(len(set(own)) == len(own) for own in lists))
        for lists, ranked in ((by_owner, by_resource), (by_resource, by_owner))
    )


def _lists(options: Sequence[Option]) -> tuple[list[list[float]], list[list[float]]]:
    by_owner, by_resource = defaultdict(list), defaultdict(list)
    for option in options:
        by_owner[option.owner].append(option.weight)
        by_resource[option.uses].append(option.weight)
    return list(by_owner.values()), list(by_resource.values())


def _spelt_out(text: str) -> bool | None:
    text = text[:1000].casefold()
    low, high = bool(_LOW_IS_BEST.search(text)), bool(_HIGH_IS_BEST.search(text))
    return None if low == high else low


def _is_other_rate(heading: str, others: Sequence[str]) -> bool:
    """A click rate is no price."""
    words = " ".join(heading_words(heading)).partition(" per ")[0].split()
    is_qualified = not set(words) <= set(_OF_A_RATE.split())
    lows = [word for word in words if likely_meaning(word) is Meaning.COST]
    return lows == ["rate"] and is_qualified and not is_buying(others)
