"""Downloads of the signed documents: the rules, a receipt and the record."""

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import documents
from auctions.records.canonical import canonical
from web.http.context import CurrentRequest, download

router = APIRouter()


@router.get("/auctions/{auction_id}/rules.json")
def signed_rules(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        signed = documents.announcement(access, ctx.host.signer)
    return download(canonical(signed), access.auction.title, "rules", "json")


@router.get("/auctions/{auction_id}/record.json")
def organisers_record(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return download(documents.record(access), access.auction.title, "record", "json")


@router.get("/bid/{bidder_id}/receipt.json")
def bidders_receipt(ctx: CurrentRequest, bidder_id: str) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        signed = documents.receipt(access, ctx.host.signer)
    return download(
        canonical(signed), access.auction.title, f"receipt-{access.bidder.version}", "json"
    )


@router.get("/bid/{bidder_id}/record.json")
def bidders_record(ctx: CurrentRequest, bidder_id: str) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        return download(documents.record(access), access.auction.title, "record", "json")
