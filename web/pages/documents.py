"""Downloads of the signed documents: the rules, a receipt and the record."""

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import documents
from auctions.records.canonical import canonical
from web.http.context import Visiting, download

router = APIRouter()


@router.get("/auctions/{auction_id}/rules.json")
def signed_rules(visit: Visiting, auction_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        signed = documents.announcement(desk, visit.house.signer)
    return download(canonical(signed), desk.auction.title, "rules", "json")


@router.get("/auctions/{auction_id}/record.json")
def organisers_record(visit: Visiting, auction_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        return download(documents.record(desk), desk.auction.title, "record", "json")


@router.get("/bid/{bidder_id}/receipt.json")
def bidders_receipt(visit: Visiting, bidder_id: str) -> Response:
    with visit.house.seat(visit.bidder_key, bidder_id) as seat:
        signed = documents.receipt(seat, visit.house.signer)
    return download(canonical(signed), seat.auction.title, f"receipt-{seat.bidder.version}", "json")


@router.get("/bid/{bidder_id}/record.json")
def bidders_record(visit: Visiting, bidder_id: str) -> Response:
    with visit.house.seat(visit.bidder_key, bidder_id) as seat:
        return download(documents.record(seat), seat.auction.title, "record", "json")
