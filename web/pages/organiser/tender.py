"""What only a tender's set-up has: its columns, and the example workbook."""

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files import examples
from auctions.hosting.access.host import bidder_in
from auctions.hosting.access.stages import require_tender
from auctions.hosting.setup import tenders
from auctions.hosting.setup.templates import FREIGHT_WORKBOOK
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, download, redirect
from web.http.forms import Posted, refused
from web.pages.organiser.bidders import show_bidder

router = APIRouter()


@router.get("/examples/freight-tender.xlsx")
def example_workbook() -> Response:
    return download(
        (examples.folder() / FREIGHT_WORKBOOK).read_bytes(), "", "freight-tender", "xlsx"
    )


@router.post("/auctions/{auction_id}/lots/columns")
def show_lots_columns(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        tenders.show_columns(access, form.all("shown"))
    return redirect(f"/auctions/{auction_id}/lots?done=columns")


@router.post("/auctions/{auction_id}/bidders/{bidder_id}/columns")
def describe_supplier(
    ctx: CurrentRequest, auction_id: str, bidder_id: str, form: Posted
) -> Response:
    typed = [(row["heading"], row["text"]) for row in form.rows("heading", "text")]
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            require_tender(access.auction)
            tenders.describe(access, bidder_in(access, bidder_id), typed, "columns")
    except InputError as error:
        return show_bidder(ctx, auction_id, bidder_id, typed_columns=typed, **refused(error))
    return redirect(f"/auctions/{auction_id}/bidders/{bidder_id}?done=columns")
