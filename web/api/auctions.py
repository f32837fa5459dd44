"""Auctions, their lots, and the steps of their life."""

from datetime import datetime
from decimal import Decimal

from fastapi import APIRouter

from auctions.files.findings import Findings
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.stages import stage
from auctions.hosting.bidding import period
from auctions.hosting.closing import ending, public_value, sealing
from auctions.hosting.people import team
from auctions.hosting.setup import ascending, drafts, lots, map_rows
from auctions.hosting.setup.templates import TEMPLATES, promised_rules
from auctions.hosting.setup.terms import ASCENDING_FIELDS, TENDER_FIELDS, Terms, read_terms
from auctions.storage.paging import page_of
from auctions.storage.tables import Auction
from mechanisms import registry
from mechanisms.model.errors import InputError
from mechanisms.model.rules import MOST_WINS
from web.api import schemas
from web.api.conventions import Listing, Paging, Token, listing
from web.http.context import CurrentRequest

router = APIRouter(tags=["Auctions"])

_APPLYING = {
    "tender": ("a tender", (*TENDER_FIELDS, "may_raise")),
    "ascending": ("an ascending auction", (*ASCENDING_FIELDS, *ascending.SETTINGS)),
}


@router.get("/mechanisms")
def list_mechanisms(window: Paging) -> Listing[schemas.Mechanism]:
    """The mechanisms that an auction may use."""
    known = list(registry.mechanisms().values())
    return listing(page_of(known, window), schemas.Mechanism.model_validate)


@router.get("/templates")
def list_templates(window: Paging) -> Listing[schemas.Template]:
    """The templates that an auction may start from."""
    return listing(
        page_of(list(TEMPLATES), window),
        lambda name: schemas.Template(
            name=name,
            title=TEMPLATES[name].title,
            blurb=TEMPLATES[name].blurb,
            job=TEMPLATES[name].job,
            mechanism=TEMPLATES[name].rules.mechanism,
        ),
    )


@router.get("/auctions")
def list_auctions(
    ctx: CurrentRequest, token: Token, window: Paging
) -> Listing[schemas.AuctionSummary]:
    """Your auctions, newest first."""
    with ctx.host.as_account(token) as account:
        return listing(drafts.auctions_of(account, window), lambda a: summary(a, account.now))


@router.post("/auctions", status_code=201)
def create_auction(ctx: CurrentRequest, token: Token, sent: schemas.NewTerms) -> schemas.Auction:
    """Create a draft with no lots."""
    with ctx.host.as_account(token, write=True) as account:
        return show_auction(
            drafts.create(account, account.organiser.id, _terms(sent, reusable=True))
        )


@router.post("/auctions/from-template", status_code=201)
def create_from_template(
    ctx: CurrentRequest, token: Token, sent: schemas.FromTemplate
) -> schemas.Auction:
    """Create a draft with a template's rules and lots."""
    with ctx.host.as_account(token, write=True) as account:
        how = promised_rules(sent.template) | {"format": sent.format}
        return show_auction(
            drafts.create_from(account, sent.template, sent.time_zone, sent.record_access, **how)
        )


@router.get("/auctions/{auction_id}")
def get_auction(ctx: CurrentRequest, token: Token, auction_id: str) -> schemas.Auction:
    """An auction's rules and state, and the progress of its clearing."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return show_auction(access)


@router.put("/auctions/{auction_id}")
def set_terms(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: schemas.NewTerms
) -> schemas.Auction:
    """Replace a draft's title and rules."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        auction = access.auction
        own = ascending.as_typed(auction) if auction.is_ascending else auction.settings
        kept = {"job": auction.job, "format": auction.format, **own}
        drafts.set_terms(access, _terms(sent, auction.reusable_invitations, **kept))
        return show_auction(access)


@router.delete("/auctions/{auction_id}", status_code=204)
def delete_auction(ctx: CurrentRequest, token: Token, auction_id: str) -> None:
    """Delete an auction with all its data. An open one must be cancelled first."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        drafts.remove(access)


@router.get("/auctions/{auction_id}/lots")
def list_lots(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[schemas.Lot]:
    """An auction's lots."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(page_of(lots.lots_of(access), window), schemas.Lot.for_its_organiser)


@router.put("/auctions/{auction_id}/lots", status_code=204)
def set_lots(ctx: CurrentRequest, token: Token, auction_id: str, sent: schemas.NewLots) -> None:
    """Replace all of a draft's lots."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        findings, auction = Findings(), access.auction
        read = [
            lots.read_lot(as_typed(lot), f"lots.{n}.", auction, findings, lot.details, lot.private)
            for n, lot in enumerate(sent.lots)
        ]
        findings.raise_problems()
        lots.set_lots(access, [lot for lot in read if lot])
        map_rows.remove(access, only_a_sample=True)


@router.post("/auctions/{auction_id}/open")
def open_auction(ctx: CurrentRequest, token: Token, auction_id: str) -> schemas.Auction:
    """Freeze the rules and the lots, and take bids."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        period.open_bidding(access, ctx.base_url)
        return show_auction(access)


@router.post("/auctions/{auction_id}/extend")
def extend_auction(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: schemas.Extension
) -> schemas.Auction:
    """Move the deadline later. Every bidder is shown a notice."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        period.extend(access, sent.deadline)
        return show_auction(access)


@router.post("/auctions/{auction_id}/cancel")
def cancel_auction(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: schemas.Cancellation
) -> schemas.Auction:
    """End an auction with no result. Its bids stay sealed."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        ending.cancel(access, sent.reason)
        return show_auction(access)


@router.post("/auctions/{auction_id}/close", status_code=202)
def close_auction(ctx: CurrentRequest, token: Token, auction_id: str) -> schemas.Auction:
    """Stop the bidding now. Poll the auction until its state is `cleared` or `failed`."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        ending.close(access)
        closed = show_auction(access)
    sealing.await_seal(ctx.host, auction_id)
    return closed


@router.post("/auctions/{auction_id}/stop")
def stop_clearing(ctx: CurrentRequest, token: Token, auction_id: str) -> schemas.Auction:
    """Stop the clearing, with no result. The state becomes `failed`: retry it, or cancel."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        ending.stop(access)
        return show_auction(access)


@router.post("/auctions/{auction_id}/retry", status_code=202)
def retry_auction(ctx: CurrentRequest, token: Token, auction_id: str) -> schemas.Auction:
    """Run a failed or stopped clearing again, with the same randomness."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        ending.retry(access)
        return show_auction(access)


@router.post("/auctions/{auction_id}/copy", status_code=201)
def copy_auction(ctx: CurrentRequest, token: Token, auction_id: str) -> schemas.Auction:
    """Create a draft with the same rules, lots and bidders, and no bids."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return show_auction(drafts.copy(access))


def show_auction(access: OrganiserAccess | BidderAccess) -> schemas.Auction:
    """An auction as its organiser or one of its bidders may see it."""
    job, wait = ending.job_of(access), public_value.wait_of(access)
    return schemas.Auction(
        **summary(access.auction, access.now).model_dump(),
        notices=[schemas.Notice.model_validate(notice) for notice in period.notices(access)],
        auditors=team.auditors(access.auction),
        progress=schemas.Progress.model_validate(job) if job else None,
        waiting_for=schemas.Wait.model_validate(wait) if wait else None,
        error=job.error if job and isinstance(access, OrganiserAccess) else None,
        stopped=bool(job and job.stopped),
    )


def as_typed(sent: schemas.Sent) -> dict[str, str]:
    """A body as a form would hold it, so that both go through the same checks."""
    given = ((name, value) for name, value in sent if value is not None)
    typed = {n: f"{v.normalize():f}" if isinstance(v, Decimal) else str(v) for n, v in given}
    # Typed, three decimals might be thousands. In JSON they cannot be.
    prices = (
        name for name in ("reserve", "baseline", "increment") if typed.get(name, "")[-4:-3] == "."
    )
    return typed | {name: f"{typed[name]}0" for name in prices}


def summary(auction: Auction, now: datetime) -> schemas.AuctionSummary:
    """An auction's terms and state."""
    shown = vars(drafts.terms_of(auction)) | auction.rules.to_dict()
    shown |= {"job": auction.job or None, "round": auction.round, **auction.settings}
    return schemas.AuctionSummary(id=auction.id, state=stage(auction, now), **shown)


def _terms(sent: schemas.NewTerms, reusable: bool, **kept: object) -> Terms:
    usual = {name: str(value) for name, value in {"reusable_invitations": reusable, **kept}.items()}
    terms = read_terms(usual | as_typed(sent))
    if terms.format != "tender" and sent.may_raise is not None:
        raise InputError.at("may_raise", 'only a tender has this. Give `"format": "tender"`.')
    for name in ascending.SETTINGS:
        if terms.format != "ascending" and getattr(sent, name) is not None:
            raise InputError.at(name, 'only `"format": "ascending"` has this.')
    if terms.format in _APPLYING:
        # It may be sent back as it was read, and a form of all the defaults does no harm.
        (kind, read), own = _APPLYING[terms.format], vars(terms) | terms.rules.to_dict()
        for name, about in type(sent).model_fields.items():
            # Wins per bidder follow `alternatives`, which may have been changed since it was read.
            follows = terms.format == "ascending" and name == "max_wins"
            harmless = (about.default, MOST_WINS if follows else own.get(name))
            if name not in read and getattr(sent, name) not in harmless:
                raise InputError.at(name, f"this does not apply to {kind}, so leave it out.")
    return terms
