"""Signed rules, receipts and records, and the public value that a draw waits for."""

from typing import Annotated, Any

from fastapi import APIRouter, Query
from starlette.responses import Response

from auctions.hosting.bidding import documents
from auctions.hosting.closing import public_value
from auctions.records import ascending_format, tender_format
from auctions.records import format as fmt
from web.api import schemas
from web.api.auctions import show_auction
from web.api.conventions import Token
from web.http.context import CurrentRequest, download

router = APIRouter(tags=["Records"])
_SCHEMAS = {3: fmt.json_schema, 4: tender_format.json_schema, 5: ascending_format.json_schema}


@router.get("/key")
def get_key(ctx: CurrentRequest) -> schemas.PublicKey:
    """The public key that signs this server's receipts and records."""
    return schemas.PublicKey(key=ctx.host.signer.key)


@router.get("/record-schema")
def get_record_schema(version: Annotated[int, Query(ge=3, le=5)] = 3) -> dict[str, Any]:
    """The JSON Schema of records and receipts. A tender's are of `version` 4, and an ascending
    auction's of 5."""
    return _SCHEMAS[version]()


@router.get("/auctions/{auction_id}/announcement")
def get_announcement(ctx: CurrentRequest, token: Token, auction_id: str) -> dict[str, Any]:
    """The signed rules and lots, with any extension, the close and the lottery's hash so far."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return documents.announcement(access, ctx.host.signer)


@router.post("/auctions/{auction_id}/public-value", status_code=202)
def give_public_value(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: schemas.PublicValue
) -> schemas.Auction:
    """Give a waiting draw its typed number, or its drand round's signature. This is final."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        public_value.supply(access, sent.value)
        return show_auction(access)


@router.get("/auctions/{auction_id}/record")
def get_record(ctx: CurrentRequest, token: Token, auction_id: str) -> Response:
    """The signed record of a finished auction."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return download(documents.record(access), "", "record", "json")


@router.get("/bidders/{bidder_id}/receipt")
def get_receipt(ctx: CurrentRequest, token: Token, bidder_id: str) -> dict[str, Any]:
    """The receipt for your latest sheet, together with all that has been announced so far."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return documents.receipt(access, ctx.host.signer)


@router.get("/bidders/{bidder_id}/record")
def get_record_as_bidder(ctx: CurrentRequest, token: Token, bidder_id: str) -> Response:
    """The record, unless the rules give it to the organiser only."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return download(documents.record(access), "", "record", "json")


@router.get("/records/{auction_id}")
def get_public_record(ctx: CurrentRequest, auction_id: str) -> Response:
    """The record of an auction whose rules give it to anyone. It needs no token."""
    with ctx.host.as_public(auction_id) as access:
        return download(documents.record(access), "", "record", "json")
