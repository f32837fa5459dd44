"""Every claim about a record, in the order in which a reader would ask."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from auctions.audit.verifier import changes, draw, links, log, result, signatures, tickets, ties
from auctions.audit.verifier.ascending import verify as ascending
from auctions.audit.verifier.ascending.case import AscendingCase
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import Claim, FalseClaimError, judge
from auctions.audit.verifier.logged import Logged
from auctions.audit.verifier.mechanisms import (
    certificates,
    core,
    greedy,
    lottery,
    pay_as_bid,
    thinning,
    vcg,
)
from auctions.audit.verifier.tenders import rounds
from auctions.audit.verifier.tenders import verify as tender
from auctions.audit.verifier.tenders.case import TenderCase
from auctions.records import ascending_format, tender_format
from auctions.records import format as fmt
from auctions.records.canonical import canonical
from mechanisms.wording.quoting import quote

AnyCase = Case | TenderCase | AscendingCase
_Check = tuple[str, str, Callable[[Any], str]]
_FORMAT = "The record is complete and well formed"
_NO_OPENING = "The log does not start with the rules."
_Record = TypeVar("_Record")
_LOTTERIES = ("lottery", "tight-lottery")
_PRICES: dict[str, Callable[[Case], str]] = {
    "vcg": vcg.prices,
    "core": core.prices,
    "core-nearest-bid": core.prices,
    "pay-as-bid": pay_as_bid.prices,
    "greedy": greedy.prices,
}


def verify(
    document: Mapping[str, Any],
    receipts: Sequence[Mapping[str, Any]] = (),
    key: str | None = None,
    own_key: str | None = None,
    seconds_left: Callable[[], float] = lambda: math.inf,
) -> tuple[list[Claim], AnyCase | None]:
    """Judge a record. `key` is who should have signed; `own_key` is merely recognised.

    The case is `None` where the record is too malformed to go on.
    """
    signed = partial(signatures.signature, document)
    claims = [judge("signature", "Nothing was changed after the record was signed", signed)]
    try:
        case = _well_formed(document, seconds_left)
    except FalseClaimError as error:
        return [*claims, Claim("format", _FORMAT, "failed", str(error))], None
    claims.append(
        Claim("format", _FORMAT, "passed", f"It follows version {case.record['version']}.")
    )
    if claims[0].status == "passed":
        whose = partial(signatures.signer, case.record["key"], key, own_key, receipts)
        claims.append(judge("signer", "The signer is the host", whose))
    you = next(filter(None, map(holder_of, receipts)), None)
    checks = _about_log(case, receipts, you)
    if isinstance(case, TenderCase):
        checks = chain(checks, tender.about_rounds(case), tender.about_awards(case))
    elif isinstance(case, AscendingCase):
        checks = chain(checks, ascending.about_bidding(case))
    else:
        checks = chain(checks, _about_outcome(case, you))
    return claims + [
        judge(name, words, partial(check, case)) for name, words, check in checks
    ], case


def holder_of(receipt: Mapping[str, Any]) -> str | None:
    """The pseudonym on a receipt, if it is valid and for a sheet or a bid."""
    try:
        entries = signatures.checked_receipt(receipt)["entries"]
    except FalseClaimError:
        return None
    return next((e["bidder"] for e in entries if e["kind"] == "sheet" or e["kind"] == "bid"), None)


def _well_formed(document: Mapping[str, Any], seconds_left: Callable[[], float]) -> AnyCase:
    if document.get("version") == ascending_format.VERSION:
        rising = _valid(ascending_format.RECORDS, document)
        if (first := rising["log"][0])["kind"] != "opening":
            raise FalseClaimError(_NO_OPENING)
        return AscendingCase(rising, first, seconds_left)
    if document.get("version") != tender_format.VERSION:
        return _sealed(_valid(fmt.RECORDS, document))
    record = _valid(tender_format.RECORDS, document)
    if (opening := record["log"][0])["kind"] != "opening":
        raise FalseClaimError(_NO_OPENING)
    return TenderCase(record, opening, seconds_left)


def _valid(kind: TypeAdapter[_Record], document: Mapping[str, Any]) -> _Record:
    try:
        record = kind.validate_python(document)
        canonical([part for name, part in document.items() if name not in ("proof", "lottery")])
    except UnicodeEncodeError:
        raise FalseClaimError("Some of its text is not valid Unicode.") from None
    except ValidationError as error:
        first = error.errors(include_input=False, include_url=False)[0]
        place = quote(".".join(map(str, first["loc"])))
        raise FalseClaimError(f"At {place}: {quote(first['msg'], 200)[1:-1]}.") from None
    return record


def _sealed(record: fmt.Record) -> Case:
    if (opening := record["log"][0])["kind"] != "opening":
        raise FalseClaimError(_NO_OPENING)
    least = max(2 if "ties" in record else 1, fmt.version_of(record["log"], record["proof"]))
    if record["version"] < least:
        raise FalseClaimError(f"It has fields that version {record['version']} does not have.")
    mechanism, has_lottery = opening["rules"]["mechanism"], record["lottery"] is not None
    if has_lottery != (record["draw"] is not None):
        raise FalseClaimError("It has a lottery without a draw, or a draw without a lottery.")
    if has_lottery != (mechanism in _LOTTERIES) and mechanism in (*_LOTTERIES, *_PRICES):
        raise FalseClaimError(f"Under {mechanism} it should {'not ' * has_lottery}have a lottery.")
    return Case(record, opening)


def _about_log(
    case: Logged, receipts: Sequence[Mapping[str, Any]], you: str | None
) -> Iterator[_Check]:
    yield "chain", "The log is one unbroken chain", log.chain
    if isinstance(case, TenderCase):
        yield "sheets", "It holds the sheets as each round closed, and no others", rounds.sheets
    elif isinstance(case, Case):
        yield "sheets", "Each bidder's last sheet was counted, and nothing else", log.sheets
    kept = "are in the log" if isinstance(case, AscendingCase) else "were counted"
    for receipt in receipts or (None,):
        yield "receipt", f"Your bids {kept}", partial(signatures.receipt, document=receipt)
    if case.link_changes:
        own = f"Every counted {case.piece} came by its bidder's first link"
        yield "links", own, partial(links.own_links, you=you)
    if case.amendments:
        yield (
            "amendments",
            f"Every counted {case.piece} was made on the lots as they ended",
            changes.amendments,
        )
    if changes.has_terms(case):
        yield "terms", "Every counted bid was made under accepted terms", changes.terms
    if case.disqualified:
        yield "disqualified", "Nobody was kept out unfairly", changes.disqualified


def _about_outcome(case: Case, you: str | None) -> Iterator[_Check]:
    yield "rules", "Every counted bid obeys the rules", log.rules
    yield "deadline", "Every counted bid came before the deadline", log.deadline
    held, drawn = case.record["lottery"], case.record["draw"]
    prices = _PRICES.get(case.mechanism, result.unknown_prices)
    if case.mechanism in _LOTTERIES and held and drawn:
        optimum = partial(lottery.optimum, lottery=held, draw=drawn)
        yield "optimum", "The LP solution is optimal", optimum
        odds, prices = partial(lottery.odds, lottery=held), partial(lottery.prices, lottery=held)
        if case.mechanism == "lottery":
            yield "odds", "Each bid's odds are its LP share divided by α", odds
        else:
            yield "odds", "All of a bidder's odds are their LP shares times one factor", odds
            needed = partial(thinning.needed, lottery=held)
            yield "thinning", "Nobody's odds were thinned without need", needed
            stated = partial(certificates.stated, lottery=held, you=you)
            yield "certificates", "What a lie could have gained each bidder is bounded", stated
    elif case.mechanism == "greedy":
        yield "optimum", "The allocation is the greedy one", greedy.allocation
    elif case.mechanism in _PRICES:
        yield "optimum", "The allocation is the most valuable", vcg.optimum
    else:
        yield "optimum", "The allocation follows the mechanism", result.unknown_optimum
    if held and drawn:
        yield "feasible", "Every ticket is feasible", partial(tickets.feasible, lottery=held)
        for name, words, check in (
            ("foresight", "The lottery was fixed before anyone knew the ticket", draw.foresight),
            ("ticket", "The ticket follows from the randomness", draw.ticket),
            ("winners", "The winners follow from the ticket", tickets.winners),
        ):
            yield name, words, partial(check, lottery=held, draw=drawn)
    else:
        yield "feasible", "The allocation is feasible", result.feasible
        named = vcg.winners if case.mechanism in _PRICES else result.real_bids
        yield "winners", "The winners follow from the allocation", named
    if ties.is_announced(case):
        yield "ties", "Any tie was broken by the committed seed", ties.listed
    elif "ties" in case.record:
        yield "ties", "The ties that are listed agree with the result", ties.listed
    if prices is core.prices:
        yield "core", f"No group of bidders {case.words.offered_more}", core.unblocked
    yield "prices", "Each price is right", prices
    yield "totals", "The totals add up", result.totals
