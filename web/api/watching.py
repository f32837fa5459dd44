"""What observers and auditors read."""

from fastapi import APIRouter
from pydantic import Field
from starlette.responses import Response

from auctions.hosting.closing import watching
from auctions.hosting.people import team
from auctions.hosting.setup import attachments
from auctions.storage.paging import page_of
from auctions.storage.tables.team import Role
from web.api import schemas
from web.api.auctions import summary
from web.api.catalogue import File
from web.api.conventions import Listing, Paging, Token, listing
from web.http import files
from web.http.context import CurrentRequest, download

router = APIRouter(prefix="/watch", tags=["Observing and auditing"])


class Watched(schemas.Shown):
    role: Role
    auction: schemas.AuctionSummary


class Standing(Watched):
    invited: int
    have_bid: int = Field(description="How many of the invited have a bid in.")
    notices: list[schemas.Notice]


class Award(schemas.Shown):
    bidder: str
    lots: list[str]
    price: schemas.Money
    quantity: int | None = Field(
        None, exclude_if=lambda units: units is None, description="In a tender: of its one lot."
    )


@router.get("")
def list_watched(ctx: CurrentRequest, token: Token, window: Paging) -> Listing[Watched]:
    """The auctions that you observe or audit."""
    with ctx.host.as_signed_in(token) as account:
        places, now = team.watched(account, window), account.now
        return listing(places, lambda at: Watched(role=at.role, auction=summary(at.auction, now)))


@router.get("/{auction_id}")
def get_standing(ctx: CurrentRequest, token: Token, auction_id: str) -> Standing:
    """The rules, the turnout and the notices."""
    with ctx.host.as_watcher(token, auction_id) as access:
        auction, standing = summary(access.auction, access.now), watching.standing(access)
        return Standing(role=access.member.role, auction=auction, **vars(standing))


@router.get("/{auction_id}/lots")
def list_watched_lots(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[schemas.Lot]:
    """The lots."""
    with ctx.host.as_watcher(token, auction_id) as access:
        return listing(page_of(watching.lots_of(access), window), schemas.Lot.model_validate)


@router.get("/{auction_id}/files")
def list_watched_files(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[File]:
    """The photos and documents."""
    with ctx.host.as_watcher(token, auction_id) as access:
        return listing(page_of(attachments.files_of(access), window), File.model_validate)


@router.get("/{auction_id}/files/{file_id}", response_class=Response)
def get_watched_file(
    ctx: CurrentRequest, token: Token, auction_id: str, file_id: str, thumbnail: bool = False
) -> Response:
    """A file's bytes, or a photo's thumbnail."""
    with ctx.host.as_watcher(token, auction_id) as access:
        return files.served(ctx, access, file_id, thumbnail)


@router.get("/{auction_id}/winners")
def list_awards(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[Award]:
    """Who won what, and at what price; not what they bid."""
    with ctx.host.as_watcher(token, auction_id) as access:
        return listing(page_of(watching.awards(access), window), Award.model_validate)


@router.get("/{auction_id}/record")
def get_record_as_auditor(ctx: CurrentRequest, token: Token, auction_id: str) -> Response:
    """For an auditor: the signed record of the finished auction."""
    with ctx.host.as_auditor(token, auction_id) as access:
        return download(watching.record(access), "", "record", "json")


@router.get("/{auction_id}/pseudonyms")
def get_pseudonyms(ctx: CurrentRequest, token: Token, auction_id: str) -> dict[str, str]:
    """For an auditor: the name behind each pseudonym that has bids in the record."""
    with ctx.host.as_auditor(token, auction_id) as access:
        return watching.pseudonyms(access)
