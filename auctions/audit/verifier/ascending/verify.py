"""Every claim about an ascending auction's record, in the order in which a reader would ask."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from auctions.audit.verifier import changes, links, result
from auctions.audit.verifier.ascending import clock, questions
from auctions.audit.verifier.ascending.case import AscendingCase, named
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count, some
from auctions.audit.verifier.log import when
from auctions.audit.verifier.mechanisms import pay_as_bid
from mechanisms.wording.quoting import quote

Check = tuple[str, str, Callable[[AscendingCase], str]]


def about_bidding(case: AscendingCase) -> Iterator[Check]:
    """How the bids were gathered, and what was made of them."""
    yield "rules", "Every accepted bid obeys the rules", _rules
    yield "levels", "Every accepted bid met its level at its moment", questions.levels
    yield "deadline", "No bid came in a pause or after the end", clock.deadline
    if case.opening["hosting"]:
        yield "full_time", "The bidding ran to its end", clock.full_time
        if any(entry["kind"] == "outage" for entry in case.log):
            yield "outages", "Every outage was real", clock.outages
    if case.voids:
        yield "voids", "No bid was voided unfairly", _voids
    if any("by" in entry for entry in case.log):
        yield "clerk", "The clerk entered only what bidders said", _clerk
    yield "optimum", "The final leaders are the best set", questions.optimum
    yield "feasible", "The leaders fit together", lambda case: result.feasible(case.final)
    yield "winners", "The winners are standing bids", _winners
    yield "ties", "Of equal sets, the earliest won", questions.ties
    yield "prices", "Each price is right", lambda case: pay_as_bid.prices(case.final)
    yield "totals", "The totals add up", lambda case: result.totals(case.final)


def told_first(case: AscendingCase, you: str | None) -> str | None:
    """What a receipt's holder must know before the verdict."""
    if you in case.disqualified:
        return changes.told_first(case, you)
    own, told = [bid for bid in case.bids if bid["bidder"] == you], []
    if voided := [_void(case, bid["number"]) for bid in own if bid["number"] in case.voids]:
        told.append(f"The organiser voided your {some(voided)}.")
    if entered := [f"bid {bid['number']}" for bid in own if "by" in bid]:
        told.append(
            f"The clerk entered your {some(entered)}. Check that against what you called out."
        )
    if relinked := [f"bid {bid['number']}" for bid in own if links.reissue_before(case, bid)]:
        told.append(
            f"Your {some(relinked)} came after the organiser reissued your link. If that was not "
            "you, someone else bid in your name."
        )
    if entry := changes.overtaken(case).get(you or ""):
        at = when(entry["at"])
        told.append(f"Your lots or the terms were amended at {at}, and your earlier bids stood.")
    return " ".join(told) or None


def _rules(case: AscendingCase) -> str:
    """Single units, increments above 0, real lots, and voids of bids that stood."""
    bids, book = case.checked_weights, case.final.checked_book
    lots = {lot["name"]: lot["reserve"] for lot in case.opening["lots"]}
    for lot in (*case.opening["lots"], *(lot for e in case.amendments for lot in e["lots"])):
        if (lot["supply"], lot["reserve"]) != (1, lots.get(lot["name"])) or "cap" in lot:
            raise FalseClaimError(
                f"Lot {quote(lot['name'])} is not one uncapped unit, at one {book.words.reserve} "
                "from the opening on."
            )
    changed = (entry["increment"] for entry in case.record["log"] if entry["kind"] == "increment")
    if not all(map(book.units, (case.opening["rules"]["increment"], *changed))):
        raise FalseClaimError("An increment is 0.")
    _check_who_bid(case)
    return f"{count(len(bids), 'bid')}, numbered in order, each from someone entitled to bid."


def _check_who_bid(case: AscendingCase) -> None:
    """A disqualification is followed at once by a void of each of its bidder's standing bids."""
    standing, bidders = defaultdict[str, set[int]](set), dict[int, str]()
    out, revoked, last_out = set[str](), dict[str, bool](), ""
    for entry in case.record["log"]:
        if entry["kind"] == "void":
            if (number := entry["number"]) not in standing[bidders.get(number, "")]:
                raise FalseClaimError(f"Entry {entry['index']} voids a bid that did not stand.")
            standing[bidders[number]].remove(number)
        elif standing[last_out]:
            number = min(standing[last_out])
            raise FalseClaimError(f"Bid {number} still stood after {last_out} was disqualified.")
        elif entry["kind"] == "bid":
            if (bidder := entry["bidder"]) in out or (revoked.get(bidder) and "by" not in entry):
                why = "was disqualified" if bidder in out else "had no link"
                raise FalseClaimError(f"{named(entry)} is from a bidder who {why}.")
            standing[bidder].add(entry["number"])
            bidders[entry["number"]] = bidder
        elif entry["kind"] == "disqualification":
            out.add(last_out := entry["bidder"])
        elif entry["kind"] == "link":
            revoked[entry["bidder"]] = entry["change"] == "revoked"


def _winners(case: AscendingCase) -> str:
    """Bids exactly at the reserve add nothing to the total, so the optimum does not cover them."""
    gone = {(b["bidder"], frozenset(b["lots"]), b["amount"]): b for b in case.bids}
    for winner in case.record["result"]["winners"]:
        bid = gone.get((winner["bidder"], frozenset(winner["lots"]), winner["bid"]))
        if bid and bid["number"] in case.voids:
            raise FalseClaimError(f"{named(bid)} wins, but it was voided.")
    found, weights, bundles = result.real_bids(case.final), case.weights, questions.bundles(case)
    leaders, taken = {bid["number"] for bid in case.leaders}, 0
    for number in filter(weights.__getitem__, leaders):
        taken |= bundles[number]
    for bid in (bid for bid in case.last_bids if not weights[bid["number"]]):
        if (fits := not taken & bundles[bid["number"]]) != (bid["number"] in leaders):
            fault = "fits beside the winners, and is left out" if fits else "wins out of its turn"
            raise FalseClaimError(f"{named(bid)}, at the {case.final.words.reserves}, {fault}.")
        taken |= bundles[bid["number"]] * fits
    return found


def _voids(case: AscendingCase) -> str:
    raise NotCheckableError(
        f"The organiser voided {some([_void(case, number) for number in case.voids])}. The record "
        "cannot show that this was just."
    )


def _void(case: AscendingCase, number: int) -> str:
    reason = case.voids[number]["reason"].rstrip(".")
    return f"bid {number} ({quote(reason, 200)})" if reason else f"bid {number}"


def _clerk(case: AscendingCase) -> str:
    entered = [entry for entry in case.record["log"] if "by" in entry]
    bids = sum(entry["kind"] == "bid" for entry in entered)
    what = [count(bids, "bid")] * bool(bids)
    what += [f"{count(len(entered) - bids, 'acceptance')} of the terms"] * (len(entered) > bids)
    bidders = list(dict.fromkeys(str(entry.get("bidder")) for entry in entered))
    raise NotCheckableError(
        f"The clerk entered {' and '.join(what)}, for {some(bidders)}. The record cannot show "
        "what was said in the room."
    )
