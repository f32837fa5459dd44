"""Organisers and their tokens."""

from fastapi import APIRouter
from pydantic import Field

from auctions.hosting.people import accounts, leaving
from web.api import schemas
from web.api.conventions import Token
from web.http.context import CurrentRequest

router = APIRouter(tags=["Organisers"])


class Confirmation(schemas.Sent):
    password: schemas.Text


class Account(schemas.Shown):
    email: str
    guest: bool = Field(description="It can observe and audit, and run no auction.")
    last_organiser: bool
    would_erase: list[str] = Field(description="The auctions that deleting it would erase.")
    would_hand_over: dict[str, str] = Field(description="By auction: its next owner.")
    in_the_way: list[str] = Field(description="Running auctions that have no co-organiser.")


@router.post("/organisers", status_code=201)
def create_organiser(ctx: CurrentRequest, sent: schemas.Joining) -> schemas.Secret:
    """Spend a joining link's token on a new organiser, and get their API token."""
    with ctx.trying_password(sent.email):
        secret = accounts.join(ctx.host, sent.token, sent.email, sent.password, "api")
    return schemas.Secret(token=secret)


@router.post("/organisers/invitations", status_code=201)
def invite_organiser(ctx: CurrentRequest, token: Token) -> schemas.JoiningLink:
    """Make a one-time link for another organiser."""
    with ctx.host.as_account(token, write=True) as account:
        secret = accounts.invite_organiser(account)
    return schemas.JoiningLink(token=secret, link=accounts.join_link(ctx.base_url, secret))


@router.post("/tokens", status_code=201)
def create_token(ctx: CurrentRequest, sent: schemas.Credentials) -> schemas.Secret:
    """Exchange an organiser's password for an API token."""
    return schemas.Secret(token=ctx.sign_in(sent.email, sent.password, "api"))


@router.delete("/tokens/current", status_code=204)
def delete_token(ctx: CurrentRequest, token: Token) -> None:
    """Revoke the token that this request carries."""
    with ctx.host.as_signed_in(token, write=True) as account:
        accounts.sign_out(account)


@router.get("/organisers/current")
def get_account(ctx: CurrentRequest, token: Token) -> Account:
    """Your account, and what deleting it would do."""
    with ctx.host.as_signed_in(token) as account:
        plan = leaving.plan(account)
        return Account(
            email=account.organiser.email,
            guest=account.is_guest,
            last_organiser=plan.is_last_organiser,
            would_erase=[auction.id for auction in plan.erased],
            would_hand_over={heir.auction_id: heir.email for heir in plan.heirs},
            in_the_way=[auction.id for auction in plan.in_the_way],
        )


@router.post("/organisers/current/delete", status_code=204)
def delete_account(ctx: CurrentRequest, token: Token, sent: Confirmation) -> None:
    """Delete your account for good, with its tokens and the auctions that only you run."""
    ctx.confirm_password(token, "password", sent.password)
    with ctx.host.as_signed_in(token, write=True) as account:
        leaving.delete_account(account)
