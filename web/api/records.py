"""Signed rules, receipts and records, and the public value that a draw waits for."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import documents
from auctions.hosting.closing import public_value
from auctions.records import format as fmt
from web.api import schemas
from web.api.auctions import show_auction
from web.api.conventions import Token
from web.http.context import Visiting, download

router = APIRouter(tags=["Records"])


@router.get("/key")
def get_key(visit: Visiting) -> schemas.PublicKey:
    """The public key that signs this server's receipts and records."""
    return schemas.PublicKey(key=visit.house.signer.key)


@router.get("/record-schema")
def get_record_schema() -> dict[str, Any]:
    """The JSON Schema of records and receipts."""
    return fmt.json_schema()


@router.get("/auctions/{auction_id}/announcement")
def get_announcement(visit: Visiting, token: Token, auction_id: str) -> dict[str, Any]:
    """The signed rules and lots, with any extension, the close and the lottery's hash so far."""
    with visit.house.desk(token, auction_id) as desk:
        return documents.announcement(desk, visit.house.signer)


@router.post("/auctions/{auction_id}/public-value", status_code=202)
def give_public_value(
    visit: Visiting, token: Token, auction_id: str, sent: schemas.PublicValue
) -> schemas.Auction:
    """Give a waiting draw its typed number, or its drand round's signature. This is final."""
    with visit.house.desk(token, auction_id, write=True) as desk:
        public_value.supply(desk, sent.value)
        return show_auction(desk)


@router.get("/auctions/{auction_id}/record")
def get_record(visit: Visiting, token: Token, auction_id: str) -> Response:
    """The signed record of a finished auction."""
    with visit.house.desk(token, auction_id) as desk:
        return download(documents.record(desk), "", "record", "json")


@router.get("/bidders/{bidder_id}/receipt")
def get_receipt(visit: Visiting, token: Token, bidder_id: str) -> dict[str, Any]:
    """The receipt for your latest sheet, together with all that has been announced so far."""
    with visit.house.seat(token, bidder_id) as seat:
        return documents.receipt(seat, visit.house.signer)


@router.get("/bidders/{bidder_id}/record")
def get_record_as_bidder(visit: Visiting, token: Token, bidder_id: str) -> Response:
    """The record, unless the rules give it to the organiser only."""
    with visit.house.seat(token, bidder_id) as seat:
        return download(documents.record(seat), "", "record", "json")


@router.get("/records/{auction_id}")
def get_public_record(visit: Visiting, auction_id: str) -> Response:
    """The record of an auction whose rules give it to anyone. It needs no token."""
    with visit.house.gallery(auction_id) as gallery:
        return download(documents.record(gallery), "", "record", "json")
