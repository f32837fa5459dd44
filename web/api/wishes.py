"""Many bids from one wish, such as "any two of these five, within 500"."""

from decimal import Decimal
from typing import Annotated, Literal

from fastapi import APIRouter, Header
from pydantic import Field

from auctions.files.findings import Findings, listing
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.bidding import documents, wishes
from auctions.hosting.bidding.revising import Proposal, Revision
from auctions.hosting.setup import fields
from mechanisms.model.errors import InputError
from mechanisms.model.rules import LARGEST_BUNDLE
from web.api import schemas
from web.api.bidding import show_bids, show_sheet
from web.api.conventions import Token
from web.api.schemas import Amount, Money, Sent, Shown, Text
from web.http.context import CurrentRequest

router = APIRouter(tags=["Bidding"])

_Count = Annotated[int, Field(ge=0, le=LARGEST_BUNDLE)]


class Choice(Sent):
    lot: Text = Field(examples=["Corner"])
    price: Amount | None = Field(None, description="What each unit adds. Price all, or none.")
    units: int = Field(1, ge=1, le=LARGEST_BUNDLE, description="The most of it in a bundle.")


class Wish(Sent):
    choices: list[Choice] = Field(max_length=wishes.MOST_BUNDLES, fail_fast=True)
    at_least: _Count = Field(0, description="The fewest units of the choices in a bundle.")
    at_most: _Count | None = Field(None, description="Left out, as many as the rules allow.")
    base: list[Text] = Field(
        [], max_length=LARGEST_BUNDLE, fail_fast=True, description="Lots that every bundle has."
    )
    amount: Amount | None = Field(None, description="For each bundle, before the choices' prices.")
    budget: Amount | None = Field(
        None, description="No bid is higher. With no `amount` and no prices, each is this."
    )
    group: Text = ""
    earlier: Literal["refuse", "replace", "keep"] = Field(
        "refuse", description="What to do where your sheet has another amount on a bundle."
    )


class NewWish(Wish):
    version: int = Field(ge=0, le=10**9, description="The version that this adds to.")
    beyond_budget: bool = Field(False, description="Save even if `budget_holds` is false.")


class Wished(Shown):
    bids: list[schemas.Bid] = Field(description="What the wish adds to the sheet.")
    clashes: list[schemas.Bid] = Field(description="Your earlier bids on the same bundles.")
    notes: list[str] = Field(description="All that was left out or lowered, and any caution.")
    most_owed: Money | None = Field(description="A bound on the whole sheet's prices, in a sale.")
    budget_holds: bool | None = Field(description="Whether that is within the budget.")


class SavedWish(Wished):
    sheet: schemas.Sheet


@router.post("/bidders/{bidder_id}/wishes/preview")
def preview_wish(ctx: CurrentRequest, token: Token, bidder_id: str, sent: Wish) -> Wished:
    """The bids that a wish stands for. Nothing is saved."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        revision = Revision(access)
    return _show(_proposal(sent, revision))


@router.post("/bidders/{bidder_id}/wishes")
def add_wish(
    ctx: CurrentRequest,
    token: Token,
    bidder_id: str,
    sent: NewWish,
    idempotency_key: Annotated[str | None, Header(max_length=200)] = None,
) -> SavedWish:
    """Add a wish's bids to your sheet, where they are ordinary bids.

    For any two of five within 500, send five `choices`, `at_least` and `at_most` 2, and a `budget`.
    """
    with ctx.bidding(token, bidder_id) as access:
        proposal = _proposal(sent, revision := Revision(access))
        if sent.version == revision.standing.version:
            _refuse_surprises(sent, proposal, revision.standing.sealed)
        standing = revision.save(proposal.offers, sent.version, idempotency_key)
        receipt = documents.sheet_receipt(access, ctx.host.signer, standing)
    sheet = show_sheet(standing, revision.checker, receipt, {})
    return SavedWish(**dict(_show(proposal)), sheet=sheet)


def _proposal(sent: Wish, revision: Revision) -> Proposal:
    auction, findings = revision.checker.auction, Findings()
    require(auction, "bid", *ANNOUNCED)
    reader = fields.amount(auction.paid_in)

    def read(place: str, n: Decimal | None) -> Decimal | None:
        return None if n is None else fields.read(findings, place, reader, f"{n.normalize():f}")

    choices = [
        wishes.Choice(choice.lot, read(f"choices.{n}.price", choice.price), choice.units)
        for n, choice in enumerate(sent.choices)
    ]
    amount, budget = read("amount", sent.amount), read("budget", sent.budget)
    findings.raise_problems()
    wish = wishes.Wish(choices, sent.at_least, sent.at_most, sent.base, amount, budget, sent.group)
    expansion = wishes.expand(wish, revision.checker)
    return revision.propose(expansion, keep_earlier=sent.earlier == "keep")


def _refuse_surprises(sent: NewWish, proposal: Proposal, is_sealed: bool) -> None:
    if is_sealed and sent.earlier != "replace":
        cause = 'your bids are sealed from this key, and saving replaces them all. Send "replace".'
        raise InputError.at("earlier", cause)
    if proposal.clashes and sent.earlier == "refuse":
        bundles = listing([line.label for line in proposal.clashes])
        raise InputError.at("earlier", f'you already bid on {bundles}. Send "replace" or "keep".')
    if proposal.budget_holds is False and not sent.beyond_budget:
        cautions = " ".join(proposal.cautions)
        raise InputError.at("budget", f"it may not hold. {cautions} Send `beyond_budget` to agree.")


def _show(proposal: Proposal) -> Wished:
    return Wished(
        bids=show_bids(proposal.offers, proposal.checker, {}),
        clashes=show_bids(proposal.clashes, proposal.checker, {}),
        notes=[*proposal.new.notes, *proposal.cautions],
        most_owed=proposal.most_owed,
        budget_holds=proposal.budget_holds,
    )
