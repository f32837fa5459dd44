"""What a bidder does, with their private key as the token."""

import random
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any

from fastapi import APIRouter, Header
from starlette.responses import Response

from auctions.files.findings import Findings
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.bidding import amendments, documents, practice, sheets
from auctions.hosting.bidding.checking import BidChecker, per_unit
from auctions.hosting.bidding.mistakes import amended, likely_mistakes
from auctions.hosting.closing import ending, results, sealing
from auctions.hosting.people import invitations
from auctions.hosting.setup import lots
from auctions.storage.paging import page_of
from web.api import result_schemas, schemas
from web.api.auctions import show_auction
from web.api.conventions import Listing, Paging, Token, listing
from web.http.context import CurrentRequest

router = APIRouter(tags=["Bidding"])

_CHECKED_UNDER_THE_LOCK = 200
"""Bids and their lots. Up to this, a second transaction would cost more than checking them."""


@router.post("/bidders/{bidder_id}/accept", status_code=201)
def accept_invitation(
    ctx: CurrentRequest, bidder_id: str, sent: schemas.Acceptance
) -> schemas.BidderKey:
    """Spend an invitation's token, once, on the bidder's private key."""
    with ctx.host.as_invitee(sent.token, bidder_id, write=True) as invited:
        return schemas.BidderKey(token=invitations.accept(invited), bidder_id=bidder_id)


@router.get("/bidders/{bidder_id}")
def get_seat(ctx: CurrentRequest, token: Token, bidder_id: str) -> schemas.Seat:
    """Who you are, and the auction's rules, state and notices."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        shown = show_auction(access)
        if access.auction.is_tender:  # When the buyer runs scenarios is the buyer's own affair.
            shown.state = "review" if shown.state == "clearing" else shown.state
            shown.progress, shown.stopped = None, False
        return schemas.Seat(id=bidder_id, name=access.bidder.name, auction=shown)


@router.get("/bidders/{bidder_id}/lots")
def search_lots(
    ctx: CurrentRequest, token: Token, bidder_id: str, window: Paging, search: str = ""
) -> Listing[schemas.Lot]:
    """The lots, once the auction has opened; with `search`, those that match every word."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        found = lots.matching(lots.announced_lots(access), search)
    return listing(page_of(found, window), schemas.Lot.model_validate)


@router.get("/bidders/{bidder_id}/sheet")
def get_sheet(ctx: CurrentRequest, token: Token, bidder_id: str) -> schemas.Sheet:
    """All your bids, and their version. Only here does a bid warn of amendments to its lots."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        standing, checker = sheets.standing(access), BidChecker(access)
        receipt = documents.sheet_receipt(access, ctx.host.signer, standing)
        touched = amendments.touched_lots(access)
    return show_sheet(standing, checker, receipt, touched)


@router.put("/bidders/{bidder_id}/sheet", response_model=schemas.Sheet)
def put_sheet(
    ctx: CurrentRequest,
    token: Token,
    bidder_id: str,
    sent: schemas.NewSheet,
    idempotency_key: Annotated[str | None, Header(max_length=200)] = None,
) -> Response:
    """Replace all your bids. Sending the same request again gets the same answer and saves nothing.

    A `version` that is not the latest is refused with `stale_version`.
    """
    checked, bundles = None, [bid.lots for bid in sent.bids]
    if sum(len(bid.lots) + 1 for bid in sent.bids) > _CHECKED_UNDER_THE_LOCK:
        with ctx.host.as_bidder(token, bidder_id) as access:
            checker = BidChecker.of_sheet(access, bundles)
        checked = checker, _offers(sent, checker)
    with ctx.bidding(token, bidder_id) as access:
        if not checked or checked[0].auction.amendments != access.auction.amendments:
            checked = (checker := BidChecker.of_sheet(access, bundles)), _offers(sent, checker)
        checker, offers = checked
        standing = sheets.submit(access, offers, sent.version, idempotency_key, sent.word)
        receipt = documents.sheet_receipt(access, ctx.host.signer, standing)
    # A model that is returned waits for a second thread, behind all the other saves.
    return Response(
        show_sheet(standing, checker, receipt, {}).model_dump_json(), media_type="application/json"
    )


@router.get("/bidders/{bidder_id}/result")
def get_own_result(ctx: CurrentRequest, token: Token, bidder_id: str) -> result_schemas.OwnResult:
    """What you won and owe, your odds, and the fate of each of your bids."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return result_schemas.OwnResult.model_validate(results.own_result(access))


@router.post("/practice", status_code=201)
def create_practice(
    ctx: CurrentRequest, format: practice.FormatName = "sealed"
) -> schemas.BidderKey:
    """Open a practice auction against simulated bidders, and get your key for it. Its description
    gives your values."""
    ctx.throttle.count("practice auctions from an address", ctx.address)
    with ctx.host.database.transaction(write=True) as transaction:
        bidder_id, key = practice.start(transaction, random.Random(), format)
    return schemas.BidderKey(token=key, bidder_id=bidder_id)


@router.post("/bidders/{bidder_id}/practice/close", status_code=202)
def close_practice_auction(ctx: CurrentRequest, token: Token, bidder_id: str) -> schemas.Auction:
    """Close your practice auction."""
    with ctx.host.as_practice_organiser(token, bidder_id, write=True) as access:
        ending.close(access)
        closed = show_auction(access)
    sealing.await_seal(ctx.host, closed.id)
    return closed


def _offers(sent: schemas.NewSheet, checker: BidChecker) -> sheets.Offers:
    require(checker.auction, "bid", *ANNOUNCED)
    typed = (
        (f"bids.{i}", bid.lots, f"{bid.amount.normalize():f}", bid.group)
        for i, bid in enumerate(sent.bids)
    )
    offers = checker.offers(typed, findings := Findings())
    findings.raise_problems()
    return offers


def show_bids(
    offers: Mapping[sheets.Line, Decimal], checker: BidChecker, touched: Mapping[str, str]
) -> list[schemas.Bid]:
    """Each with its warnings."""
    doubts = likely_mistakes(offers, checker.lots, checker.auction.rules)
    flags, unit = amended(offers, touched), checker.book.unit
    return [
        schemas.Bid(
            lots=[*line.lots],
            amount=amount,
            per_unit=per_unit(line.lots, amount, unit),
            warnings=[*flags.get(line, ()), *doubts.get(line, ())],
            group=line.group,
        )
        for line, amount in offers.items()
    ]


def show_sheet(
    standing: sheets.Standing[sheets.Offers],
    checker: BidChecker,
    receipt: dict[str, Any] | None,
    touched: Mapping[str, str],
) -> schemas.Sheet:
    """A sheet in its public form."""
    return schemas.Sheet(
        version=standing.version,
        received_at=standing.received_at,
        sealed=standing.sealed,
        bids=show_bids(standing.offers or {}, checker, touched),
        word=standing.word,
        receipt=receipt,
    )
