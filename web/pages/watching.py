"""The pages of observers and auditors. None of them changes anything."""

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.loading import Upload
from auctions.hosting.closing import watching
from auctions.hosting.people import team
from auctions.storage.paging import page_of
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
        return ctx.render(
            "watching/overview.html",
            auction=access.auction,
            now=access.now,
            role=access.member.role,
            standing=watching.standing(access),
            awards=page_of(awards, window(page)),
            total=access.auction.paid_in.unit.total(award.price for award in awards),
        )


@router.get("/{auction_id}/lots")
def watchers_lots(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    with ctx.host.as_watcher(ctx.session, auction_id) as access:
        return ctx.render(
            "watching/lots.html",
            auction=access.auction,
            now=access.now,
            role=access.member.role,
            lots=page_of(watching.lots_of(access), window(page, 100)),
        )


@router.get("/{auction_id}/record.json")
def auditors_record(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_auditor(ctx.session, auction_id) as access:
        return download(watching.record(access), access.auction.title, "record", "json")


@router.get("/{auction_id}/audit")
def auditors_audit(ctx: CurrentRequest, auction_id: str, bidder: str = "") -> Response:
    with ctx.host.as_auditor(ctx.session, auction_id) as access:
        record, names = Upload("record", watching.record(access)), watching.pseudonyms(access)
    return ctx.render(
        "watching/audit.html",
        auction=access.auction,
        now=access.now,
        role=access.member.role,
        audit=ctx.run(audits.auditing(record, ctx.host.signer.key, bidder=bidder or None)),
        names=names,
    )
