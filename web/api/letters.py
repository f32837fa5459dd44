"""The terms of payment, letters and invoices, the bids by name, and e-mailed notices."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field
from starlette.responses import Response

from auctions.hosting.access.host import OrganiserAccess, bidder_in
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.letters import invoices, letters, named_bids
from auctions.hosting.people import notifying
from auctions.hosting.setup import payment
from auctions.hosting.setup.charges import Taxed, announced_charges, charges_of
from auctions.storage.paging import page_of
from web.api.conventions import Listing, Paging, Token, listing
from web.api.schemas import Money, Sent, Shown, Text
from web.http.context import CurrentRequest, download

router = APIRouter(tags=["Letters"])
_AUCTION, _BIDDER = "/auctions/{auction_id}", "/bidders/{bidder_id}"
_Percent = Annotated[Text | float | None, Field(description='In percent, such as `"12.5"`.')]


class PaymentChange(Sent):
    """A field that is left out stays as it is."""

    premium: _Percent = None
    tax: _Percent = None
    tax_on: Taxed | None = None
    name: Text | None = None
    address: Text | None = None
    tax_number: Text | None = None
    instructions: Text | None = None
    days_to_pay: int | None = None
    series: Text | None = None


class BidderCharges(Shown):
    premium: Money
    tax: Money
    tax_on: Taxed


class Payment(BidderCharges):
    name: str
    address: str
    tax_number: str
    instructions: str
    days_to_pay: int
    series: str


class NewAddress(Sent):
    address: Text = ""
    tax_number: Text = ""


class Issuing(Sent):
    bidder_id: Text = Field("", description="One winner, in place of all.")
    replace: bool = Field(False, description="Also replace each invoice that is `outdated`.")


class Issued(BaseModel):
    issued: int


class NamedBid(Shown):
    bidder: str
    lots: list[str]
    amount: Money
    group: str


class NoticeSwitch(Sent):
    enabled: bool


@router.get(f"{_AUCTION}/payment")
def get_payment(ctx: CurrentRequest, token: Token, auction_id: str) -> Payment:
    """The premium and the tax, and the organiser's details for letters."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return _payment(access)


@router.put(f"{_AUCTION}/payment")
def set_payment(ctx: CurrentRequest, token: Token, auction_id: str, sent: PaymentChange) -> Payment:
    """`premium`, `tax` and `tax_on` can change only in a draft."""
    typed = {name: str(value) for name, value in sent.model_dump(exclude_none=True).items()}
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        payment.set_payment(access, typed)
        return _payment(access)


@router.get(f"{_AUCTION}/letters")
def list_letters(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[letters.Letter]:
    """After the result: one for everyone who bid or was disqualified, winners first."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(page_of(letters.letters_of(access), window), lambda letter: letter)


@router.put(f"{_AUCTION}{_BIDDER}/address", status_code=204)
def set_address(
    ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str, sent: NewAddress
) -> None:
    """A bidder's postal address and tax number, for their letter."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        letters.set_address(access, bidder_in(access, bidder_id), sent.address, sent.tax_number)


@router.post(f"{_AUCTION}/invoices")
def issue_invoices(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: Issuing | None = None
) -> Issued:
    """Number and date an invoice for each winner who has none; in a procurement, an order."""
    sent = sent or Issuing.model_validate({})
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return Issued(issued=invoices.issue(access, sent.bidder_id, replace=sent.replace))


@router.get(f"{_AUCTION}/result/bids")
def list_named_bids(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[NamedBid]:
    """After the result: all counted bids, by name."""
    with ctx.host.as_organiser(token, auction_id) as access:
        bids = named_bids.in_order(named_bids.unsealed(access).book)
    return listing(page_of(bids, window), NamedBid.model_validate)


@router.get(f"{_AUCTION}/result/bids/export", response_class=Response)
def export_named_bids(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    format: named_bids.Format = "csv",
    table: named_bids.Table = "bids",
) -> Response:
    """Those as a file for `lotwise clear`. A workbook has all its tables."""
    with ctx.host.as_organiser(token, auction_id) as access:
        outcome = named_bids.unsealed(access)
    return download(named_bids.export(outcome, format, table), "", table, format)


@router.get(f"{_AUCTION}/notices")
def get_notices(ctx: CurrentRequest, token: Token, auction_id: str) -> notifying.Notifying:
    """Whether notices are e-mailed, and how many of each were sent."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return notifying.overview(access)


@router.put(f"{_AUCTION}/notices")
def switch_notices(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NoticeSwitch
) -> notifying.Notifying:
    """Switch them on or off. Invitations are not affected."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        notifying.switch(access, sent.enabled)
        return notifying.overview(access)


@router.get(f"{_AUCTION}/notices/messages")
def list_notice_messages(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging, troubled: bool = False
) -> Listing[notifying.Delivered]:
    """Each notice to each bidder, newest first; if `troubled`, those whose last try failed."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(notifying.deliveries(access, window, troubled=troubled), lambda row: row)


@router.post(f"{_AUCTION}/notices/retry", status_code=204)
def retry_notices(ctx: CurrentRequest, token: Token, auction_id: str) -> None:
    """Try those again, in the background."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        notifying.retry(access)


@router.get(f"{_BIDDER}/charges")
def get_charges(ctx: CurrentRequest, token: Token, bidder_id: str) -> BidderCharges:
    """What is added to a winner's price, in percent."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return BidderCharges.model_validate(announced_charges(access))


@router.get(f"{_BIDDER}/letter")
def get_own_letter(ctx: CurrentRequest, token: Token, bidder_id: str) -> letters.Letter:
    """After the result: the bidder's own letter, with any invoices."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        if not (letter := letters.own_letter(access)):
            raise NotFoundError("You had no bid in, and so have no letter.")
        return letter


@router.put(f"{_BIDDER}/address", status_code=204)
def set_own_address(ctx: CurrentRequest, token: Token, bidder_id: str, sent: NewAddress) -> None:
    """The bidder's postal address and tax number, for their letter."""
    with ctx.host.as_bidder(token, bidder_id, write=True) as access:
        letters.set_address(access, access.bidder, sent.address, sent.tax_number)


def _payment(access: OrganiserAccess) -> Payment:
    return Payment(**vars(charges_of(access.auction)), **vars(payment.letterhead_of(access)))
