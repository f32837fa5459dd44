"""Claims that say: no set of these bids is worth more than so much.

The levels, the best set and the tie rule all come to such questions. What the verifier's own
search cannot settle is noted in the case, for a solver.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial, reduce
from operator import or_

from auctions.audit.verifier.ascending.case import AscendingCase, named
from auctions.audit.verifier.ascending.packing import best_total
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.mechanisms import vcg
from auctions.records import ascending_format as asc

_MOST_BITS = 10**9

Search = Callable[[Mapping[int, int]], tuple[int, int] | None]
"""From weights by bundle, to the total of some set that fits and a ceiling on all."""


@dataclass(frozen=True)
class Question:
    """`weights` gives them by bundle, until the next question is drawn. `fault` words a total
    that is above `most`."""

    weights: Callable[[], Mapping[int, int]]
    most: int
    fault: Callable[[int], str]

    def is_settled_by(self, search: Search) -> bool:
        """Raises `FalseClaimError` if the search finds a set that is worth more."""
        if not (weights := self.weights()):
            return True
        if (bounds := search(weights)) and bounds[0] > self.most:
            raise FalseClaimError(self.fault(bounds[0]))
        return bool(bounds and bounds[1] <= self.most)


def levels(case: AscendingCase) -> str:
    """Each bid beat what stood on its lots by the increment of its moment."""
    if left := _ask(case, "levels"):
        raise NotCheckableError(
            f"For {left:,} of {count(len(case.bids), 'bid')}, it takes a search to find the level.",
            Decimal(case.record["result"]["welfare"]),
        )
    return once_settled(case, "levels")


def once_settled(case: AscendingCase, claim: str) -> str:
    """What to say of a claim that has no question left."""
    if claim == "ties":
        return "No set of equal worth was complete any earlier."
    if claim == "optimum":
        return "The record does not prove it, but a search finds none better."
    is_own = case.opening["rules"]["alternatives"]
    level = "its bidder's own last bid on its lots" if is_own else "the best bids within its lots"
    return (
        f"{count(len(case.bids), 'bid')}: each beat {level} by the increment that then stood, or "
        f"was the first and met the {case.final.words.reserves}."
    )


def optimum(case: AscendingCase) -> str:
    """By the record's proof, or else by a search."""
    try:
        return vcg.optimum(case.final)
    except NotCheckableError:
        if _ask(case, "optimum"):
            raise
    return once_settled(case, "optimum")


def ties(case: AscendingCase) -> str:
    """Of the best sets, the leaders are the one whose latest bid is earliest, and so on."""
    if _ask(case, "ties"):
        raise NotCheckableError("It takes a search to tell whether an earlier set was as good.")
    return once_settled(case, "ties")


def bundles(case: AscendingCase) -> dict[int, int]:
    """By number, each bid's lots as bits. Where bids are alternatives, its bidder is one more."""
    bits = {lot["name"]: place for place, lot in enumerate(case.opening["lots"])}
    bidders = [sheet["bidder"] for sheet in case.sheets] * case.opening["rules"]["alternatives"]
    if (len(bits) + len(bidders)) * len(case.weights) > _MOST_BITS:
        raise NotCheckableError("The record is far larger than any that Lotwise writes.")
    own = {bidder: 1 << place for place, bidder in enumerate(bidders, len(bits))}
    return {
        bid["number"]: sum(1 << bits[lot] for lot in bid["lots"]) | own.get(bid["bidder"], 0)
        for bid in case.bids
    }


def _ask(case: AscendingCase, claim: str) -> int:
    """Returns how many of a claim's questions are left open."""
    too_hard = set[int]()

    def search(weights: Mapping[int, int]) -> tuple[int, int] | None:
        """Lots that were too many once will hardly have fewer bids the next time."""
        if (lots := reduce(or_, weights)) not in too_hard and (bounds := best_total(weights)):
            return bounds
        too_hard.add(lots)
        return None

    case.unsettled[claim] = {
        place
        for place, question in enumerate(QUESTIONS[claim](case))
        if case.seconds_left() <= 0 or not question.is_settled_by(search)
    }
    return len(case.unsettled[claim])


def _about_levels(case: AscendingCase) -> Iterator[Question]:
    """Replays the log. On one bundle the standing bids rise, so the last is the heaviest."""
    bundle_of, weights, book = bundles(case), case.weights, case.final.book
    is_own, increment = case.opening["rules"]["alternatives"], case.opening["rules"]["increment"]
    standing, heaviest = defaultdict[int, list[int]](list), dict[int, int]()
    voided = set[int]()

    def fault(bid: asc.Bid, step: int, total: int) -> str:
        level = book.units(bid["amount"]) + book.sign * (total - weights[bid["number"]])
        return f"{named(bid)} is not one increment of {book.money(step)} past {book.money(level)}."

    for entry in case.record["log"]:
        if entry["kind"] == "increment":
            increment = entry["increment"]
        elif entry["kind"] == "void" and (bundle := bundle_of.get(entry["number"])):
            voided.add(entry["number"])
            while (stack := standing[bundle]) and stack[-1] in voided:
                stack.pop()
            heaviest.pop(bundle, None)
            heaviest |= {bundle: weights[stack[-1]]} if stack else {}
        elif entry["kind"] == "bid":
            bundle, step = bundle_of[number := entry["number"]], book.units(increment)
            if bundle in heaviest and heaviest[bundle] > weights[number] - step:
                raise FalseClaimError(fault(entry, step, heaviest[bundle]))
            if not is_own:
                within = partial(_within, heaviest, bundle)
                yield Question(within, weights[number] - step, partial(fault, entry, step))
            standing[bundle].append(number)
            heaviest[bundle] = weights[number]


def _within(weights: Mapping[int, int], bundle: int) -> dict[int, int]:
    if bundle.bit_count() >= len(weights).bit_length() - 1:
        return {part: weight for part, weight in weights.items() if part & bundle == part}
    found, part = {}, bundle
    while part:
        if part in weights:
            found[part] = weights[part]
        part = (part - 1) & bundle
    return found


def _about_the_best(case: AscendingCase) -> Iterator[Question]:
    total, money = sum(case.weights[bid["number"]] for bid in case.leaders), case.final.book.money
    net = f"{case.final.words.above} {case.final.words.reserves}"
    yield Question(
        partial(_beside, case, bundles(case), len(case.bids) + 1, 0),
        total,
        lambda best: f"The leaders are worth {money(total)} {net}, and another set {money(best)}.",
    )


def _about_ties(case: AscendingCase) -> Iterator[Question]:
    """From the latest leader back: the bids before it cannot do as well beside those after it."""
    bundle_of, taken = bundles(case), 0
    leaders = [bid for bid in case.leaders if case.weights[bid["number"]]]
    left = sum(case.weights[bid["number"]] for bid in leaders)

    def fault(bid: asc.Bid, _: int) -> str:
        return f"{named(bid)} wins, but earlier bids do as well without it."

    for bid in reversed(leaders):
        earlier = partial(_beside, case, bundle_of, bid["number"], taken)
        yield Question(earlier, left - 1, partial(fault, bid))
        taken, left = taken | bundle_of[bid["number"]], left - case.weights[bid["number"]]


def _beside(
    case: AscendingCase, bundle_of: Mapping[int, int], before: int, taken: int
) -> dict[int, int]:
    found, weights = dict[int, int](), case.weights
    for number in (bid["number"] for bid in case.last_bids):
        if number < before and not (bundle := bundle_of[number]) & taken:
            found[bundle] = max(weights[number], found.get(bundle, 0))
    return found


QUESTIONS = {"levels": _about_levels, "optimum": _about_the_best, "ties": _about_ties}
