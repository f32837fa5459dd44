"""A supplier's offers in a tender."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any

from fastapi import APIRouter, Header
from pydantic import Field

from auctions.files.limits import SUPPLY
from auctions.hosting.bidding import documents, offers
from auctions.hosting.bidding.offers import Offered, those
from auctions.hosting.bidding.sheets import Standing
from auctions.hosting.bidding.slips import OwnView, own_view
from auctions.hosting.setup.lots import MOST_LOTS
from mechanisms.formats.tender import Refusal
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.tender import Discount, Offer, Package, Quote
from web.api.conventions import Token
from web.api.schemas import Money, Sent, Shown, Text, _up_to
from web.http.context import CurrentRequest

router = APIRouter(tags=["Offers"])

Price = Annotated[
    Decimal, Field(ge=0, lt=10**15, decimal_places=6, description="Best sent as a string.")
]
Names = Annotated[list[Text], Field(max_length=MOST_LOTS, fail_fast=True)]


class NewQuote(Sent):
    lot: Text
    price: Price = Field(description="For one unit.")
    capacity: int | None = Field(None, ge=0, le=SUPPLY, description="The most units; else all.")


class NewPackage(Sent):
    lots: Names
    ask: Price = Field(description="One total for the whole quantity of all these lots.")


class NewDiscount(Sent):
    lots: Names = Field([], description="None stands for all.")
    at_least: int = Field(ge=1, le=MOST_LOTS, description="The quotes that must win in full.")
    percent: Decimal = Field(gt=0, le=100, decimal_places=6)


class NewOffers(Sent):
    version: int = Field(ge=0, le=10**9, description="The version this replaces; 0 for the first.")
    quotes: Annotated[list[NewQuote], *_up_to(MOST_LOTS)] = Field([])
    packages: Annotated[list[NewPackage], *_up_to(offers.MOST_PACKAGES)] = Field([])
    discounts: Annotated[list[NewDiscount], *_up_to(offers.MOST_DISCOUNTS)] = Field([])


class OwnQuote(Shown):
    lot: str
    price: Money
    capacity: int | None
    warnings: list[str]


class OwnPackage(Shown):
    lots: list[str]
    ask: Money
    warnings: list[str]


class OwnDiscount(Shown):
    lots: list[str]
    at_least: int
    percent: Money
    warnings: list[str]


class OwnOffers(Shown):
    version: int
    received_at: datetime | None
    sealed: bool = Field(
        description="Saved in this round under an earlier invitation: they count, but are not "
        "shown. The lists then hold your offers as the last round closed."
    )
    quotes: list[OwnQuote]
    packages: list[OwnPackage]
    discounts: list[OwnDiscount]
    receipt: dict[str, Any] | None = Field(description="Signed. Keep it, for the audit.")


@router.get("/bidders/{bidder_id}/offers")
def get_offers(ctx: CurrentRequest, token: Token, bidder_id: str) -> OwnOffers:
    """All your offers, and their version. They carry over from round to round."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        view = own_view(access, standing := offers.standing(access))
        receipt = documents.sheet_receipt(access, ctx.host.signer, standing)
    return _show(standing, view, receipt)


@router.put("/bidders/{bidder_id}/offers")
def put_offers(
    ctx: CurrentRequest,
    token: Token,
    bidder_id: str,
    sent: NewOffers,
    idempotency_key: Annotated[str | None, Header(max_length=200)] = None,
) -> OwnOffers:
    """Replace all your offers: a list that is left out is empty. Sending the same request again
    gets the same answer and saves nothing.

    A `version` that is not the latest is refused with `stale_version`.
    """
    with ctx.bidding(token, bidder_id) as access:
        name = access.bidder.name
        listed: dict[str, Sequence[Offer]] = {
            "quotes": [Quote(name, q.lot, q.price, q.capacity) for q in sent.quotes],
            "packages": [Package(name, (*p.lots,), p.ask) for p in sent.packages],
            "discounts": [
                Discount(name, (*d.lots,), d.at_least, d.percent) for d in sent.discounts
            ],
        }
        own = [offer for of_a_kind in listed.values() for offer in of_a_kind]
        try:
            standing = offers.submit(access, own, sent.version, idempotency_key)
        except InputError as error:
            raise InputError(*_placed(error.problems, listed)) from None
        receipt = documents.sheet_receipt(access, ctx.host.signer, standing)
        view = own_view(access, standing)
    return _show(standing, view, receipt)


def _placed(problems: Sequence[Problem], listed: dict[str, Sequence[Offer]]) -> list[Problem]:
    places = {offer: f"{key}.{n}" for key, own in listed.items() for n, offer in enumerate(own)}

    def place(problem: Problem) -> str:
        if not isinstance(problem, Refusal) or not problem.part or problem.offer not in places:
            return problem.place
        is_lot = isinstance(problem.offer, Quote) and problem.part == "lots"
        return f"{places[problem.offer]}.{'lot' if is_lot else problem.part}"

    return [Problem(place(problem), problem.cause) for problem in problems]


def _show(standing: Standing[Offered], view: OwnView, receipt: dict[str, Any] | None) -> OwnOffers:
    own = view.at_close if standing.offers is None else standing.offers
    slips = view.slips(own)
    return OwnOffers(
        version=standing.version,
        received_at=standing.received_at,
        sealed=standing.sealed,
        quotes=[
            OwnQuote(lot=q.lot, price=q.price, capacity=q.capacity, warnings=slips.get(q, []))
            for q in those(Quote, own)
        ],
        packages=[
            OwnPackage(lots=[*p.lots], ask=p.ask, warnings=slips.get(p, []))
            for p in those(Package, own)
        ],
        discounts=[
            OwnDiscount(
                lots=[*d.lots], at_least=d.at_least, percent=d.percent, warnings=slips.get(d, [])
            )
            for d in those(Discount, own)
        ],
        receipt=receipt,
    )
