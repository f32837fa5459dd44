"""Organisers and their tokens."""

from fastapi import APIRouter

from auctions.hosting.people import accounts
from web.api import schemas
from web.api.conventions import Token
from web.http.context import Visiting

router = APIRouter(tags=["Organisers"])


@router.post("/organisers", status_code=201)
def create_organiser(visit: Visiting, sent: schemas.Joining) -> schemas.Secret:
    """Spend a joining link's token on a new organiser, and get their API token."""
    secret = accounts.join(visit.house, sent.token, sent.email, sent.password, "api")
    return schemas.Secret(token=secret)


@router.post("/organisers/invitations", status_code=201)
def invite_organiser(visit: Visiting, token: Token) -> schemas.JoiningLink:
    """Make a one-time link for another organiser."""
    with visit.house.account(token, write=True) as account:
        secret = accounts.invite_organiser(account)
    return schemas.JoiningLink(token=secret, link=accounts.join_link(visit.base_url, secret))


@router.post("/tokens", status_code=201)
def create_token(visit: Visiting, sent: schemas.Credentials) -> schemas.Secret:
    """Exchange an organiser's password for an API token."""
    return schemas.Secret(token=visit.sign_in(sent.email, sent.password, "api"))


@router.delete("/tokens/current", status_code=204)
def delete_token(visit: Visiting, token: Token) -> None:
    """Revoke the token that this request carries."""
    with visit.house.account(token, write=True) as account:
        accounts.sign_out(account)
