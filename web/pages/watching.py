"""The pages of observers and auditors. None of them changes anything."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.loading import Upload
from auctions.hosting.access.kinds import WatcherAccess
from auctions.hosting.bidding import boards, catalogue
from auctions.hosting.closing import watching
from auctions.hosting.people import team
from auctions.hosting.setup import attachments, lots, maps
from auctions.storage.paging import page_of
from web.http import files
from web.http.context import CurrentRequest, download
from web.http.forms import PageNumber, window
from web.jobs import audits

router = APIRouter(prefix="/watch")


@router.get("")
def watched_auctions(ctx: CurrentRequest, page: PageNumber = 1) -> Response:
    with ctx.host.as_signed_in(ctx.session) as account:
        watched = team.watched(account, window(page, 20))
        return ctx.render("watching/list.html", watched=watched, now=account.now)


@router.get("/{auction_id}")
def watchers_overview(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    with ctx.host.as_watcher(ctx.session, auction_id) as access:
        awards = watching.awards(access) if access.auction.state == "cleared" else []
        is_over = access.auction.state in ("cleared", "cancelled")
        board = boards.board_of(access) if access.auction.is_ascending and not is_over else None
        return ctx.render(
            "watching/live.html" if board else "watching/overview.html",
            **_frame(access),
            board=board,
            standing=watching.standing(access),
            awards=page_of(awards, window(page)),
            total=access.auction.paid_in.unit.total(award.price for award in awards),
        )


@router.get("/{auction_id}/lots")
def watchers_lots(
    ctx: CurrentRequest, auction_id: str, page: PageNumber = 1, search: str = ""
) -> Response:
    with ctx.host.as_watcher(ctx.session, auction_id) as access:
        listed = watching.lots_of(access)
        shown = page_of(lots.matching(listed, search), window(page, 100))
        return ctx.render(
            "watching/lots.html",
            **_frame(access),
            lots=shown,
            positions={lot.name: position for position, lot in enumerate(listed)},
            files=attachments.files_on(access, [None, *(lot.name for lot in shown.items)]),
            lot_map=maps.map_of(access) if access.auction.is_ascending else None,
            search=search,
        )


@router.get("/{auction_id}/lots/{position}")
def watchers_lot(ctx: CurrentRequest, auction_id: str, position: int) -> Response:
    with ctx.host.as_watcher(ctx.session, auction_id) as access:
        lot = catalogue.lot_at(listed := watching.lots_of(access), position)
        return ctx.render(
            "watching/lot.html",
            **_frame(access),
            lot=lot,
            position=position,
            listed=listed,
            files=attachments.files_on(access, [lot.name])[lot.name],
        )


@router.get("/{auction_id}/files/{file_id}")
def watchers_file(
    ctx: CurrentRequest, auction_id: str, file_id: str, thumbnail: bool = False
) -> Response:
    with ctx.host.as_watcher(ctx.session, auction_id) as access:
        return files.served(ctx, access, file_id, thumbnail)


@router.get("/{auction_id}/record.json")
def auditors_record(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_auditor(ctx.session, auction_id) as access:
        return download(watching.record(access), access.auction.title, "record", "json")


@router.get("/{auction_id}/audit")
def auditors_audit(ctx: CurrentRequest, auction_id: str, bidder: str = "") -> Response:
    with ctx.host.as_auditor(ctx.session, auction_id) as access:
        record, names = Upload("record", watching.record(access)), watching.pseudonyms(access)
    found = ctx.run(audits.auditing(record, ctx.host.signer.key, bidder=bidder or None))
    return ctx.render("watching/audit.html", **_frame(access), audit=found, names=names)


def _frame(access: WatcherAccess) -> dict[str, Any]:
    return {"auction": access.auction, "now": access.now, "role": access.member.role}
