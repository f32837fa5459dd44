"""A bidder's sheet as a file: download a template, preview an upload, and confirm it."""

import json
from typing import Any, Literal

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.findings import Findings
from auctions.files.loading import Upload
from auctions.hosting.access.refusals import StaleVersionError
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import sheet_files, sheets
from auctions.hosting.bidding.checking import BidChecker, per_unit
from auctions.hosting.bidding.mistakes import likely_mistakes
from auctions.hosting.bidding.sheet_files import Preview
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import Posted, refused
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}")


@router.get("/template.{kind}")
def template(ctx: CurrentRequest, bidder_id: str, kind: Literal["csv", "xlsx"]) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        content = sheet_files.template(access, as_workbook=kind == "xlsx")
    return download(content, access.auction.title, "bids", kind)


@router.post("/preview")
def preview(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        require(access.auction, "upload bids", "open", now=access.now)
        checker = BidChecker(access, sheets.standing(access).offers or {})
    file = next(iter(form.uploads("file")), Upload("upload", b""))
    read = sheet_files.preview(checker, file.data, file.name, form.decimal)
    problems = read.findings.problems
    return _preview(ctx, bidder_id, read, status=422 if problems else 200, problems=problems)


@router.post("/confirm")
def confirm(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    findings = Findings()
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        bids = _previewed(form["offers"])
        checker = BidChecker.of_sheet(access, (names for _, names, _, _ in bids))
    offers = checker.offers(bids, findings)
    findings.raise_problems()
    try:
        with ctx.bidding(ctx.bidder_key, bidder_id) as access:
            if access.auction.amendments != checker.auction.amendments:
                raise StaleVersionError("The lots were just amended. Check, and save again.")
            sheets.submit(access, offers, *form.based_on)
    except StaleVersionError as error:
        return _preview(ctx, bidder_id, Preview(offers, findings), **refused(error))
    return redirect(f"/bid/{bidder_id}?done=saved")


def _previewed(text: str) -> list[tuple[str, list[str], str, str]]:
    """The preview travels in the form, so that nothing is stored until it is confirmed."""
    try:
        bids = json.loads(text)
        return [("upload", [*map(str, b)], str(n), "".join(group)) for b, n, *group in bids]
    except (ValueError, TypeError, RecursionError):
        raise InputError.at("upload", "the preview is damaged. Upload the file again.") from None


def _preview(ctx: RequestContext, bidder_id: str, read: Preview, **context: Any) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        doubts = likely_mistakes(read.offers, BidChecker(access).lots, access.auction.rules)
        carried = [(lots, f"{amount:f}", group) for (lots, group), amount in read.offers.items()]
        return ctx.render(
            "bidder/preview.html",
            read=read,
            doubts=doubts,
            per_unit=per_unit,
            lines=sorted(read.offers, key=lambda line: line not in doubts),
            carried=json.dumps(carried, ensure_ascii=False, separators=(",", ":")),
            **bidder_frame(ctx, access),
            **context,
        )
