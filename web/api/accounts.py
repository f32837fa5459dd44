"""Organisers and their tokens."""

from fastapi import APIRouter

from auctions.hosting.people import accounts
from web.api import schemas
from web.api.conventions import Token
from web.http.context import CurrentRequest

router = APIRouter(tags=["Organisers"])


@router.post("/organisers", status_code=201)
def create_organiser(ctx: CurrentRequest, sent: schemas.Joining) -> schemas.Secret:
    """Spend a joining link's token on a new organiser, and get their API token."""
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
    with ctx.host.as_account(token, write=True) as account:
        accounts.sign_out(account)
