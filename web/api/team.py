"""An auction's team, and how a new member gets in."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import Field

from auctions.hosting.access.host import OrganiserAccess, account_with
from auctions.hosting.people import accounts, team
from auctions.storage.tables.team import Member, Role
from web.api import schemas
from web.api.conventions import Token
from web.http.context import CurrentRequest, RequestContext

router = APIRouter(tags=["Teams"])


class NewMember(schemas.Sent):
    role: Role
    name: schemas.Text = Field(description="Bidders are told an auditor's.", examples=["Ada"])
    email: schemas.Text = Field(examples=["ada@example.org"])


class TeamMember(schemas.Shown):
    id: str
    role: Role
    name: str
    email: str
    accepted_at: datetime | None
    link: str | None = Field(default=None, description="For the owner, until it is accepted.")
    token: str | None = Field(default=None, description="The invitation's token, as in `link`.")


class Team(schemas.Shown):
    owner: str = Field(description="Their address.")
    members: list[TeamMember]


class TeamAcceptance(schemas.Sent):
    token: schemas.Text = Field(description="From the invitation.")
    password: schemas.Text | None = Field(
        None,
        description="Of the invited address's account, which is made if there is none. Left out, "
        "the place goes to the account of the request's bearer token.",
    )


class Place(schemas.Shown):
    role: Role
    token: str | None = Field(description="A new API token, if a password was sent.")


@router.get("/auctions/{auction_id}/team")
def get_team(ctx: CurrentRequest, token: Token, auction_id: str) -> Team:
    """The owner, and the co-organisers, observers and auditors."""
    with ctx.host.as_organiser(token, auction_id) as access:
        members = [_show(ctx, access, member) for member in team.members_of(access)]
        return Team(owner=team.owner_of(access).email, members=members)


@router.post("/auctions/{auction_id}/team", status_code=201)
def invite_member(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NewMember
) -> TeamMember:
    """As the owner, add someone to the team, and get their invitation."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return _show(ctx, access, team.invite(access, sent.role, sent.name, sent.email))


@router.delete("/auctions/{auction_id}/team/{member_id}", status_code=204)
def remove_member(ctx: CurrentRequest, token: Token, auction_id: str, member_id: str) -> None:
    """As the owner, end a member's access or their invitation, at once."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        team.remove(access, member_id)


@router.post("/auctions/{auction_id}/team/{member_id}/hand-over", status_code=204)
def hand_over_auction(ctx: CurrentRequest, token: Token, auction_id: str, member_id: str) -> None:
    """As the owner, change places with a co-organiser."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        team.hand_over(access, member_id)


@router.post("/team/{auction_id}/{member_id}/accept", status_code=201)
def accept_place(
    ctx: CurrentRequest, auction_id: str, member_id: str, sent: TeamAcceptance
) -> Place:
    """Spend an invitation to a team."""
    link = sent.token, auction_id, member_id
    if sent.password is None:
        with ctx.host.as_new_member(*link, write=True) as invited:
            team.accept(invited, account_with(invited, ctx.bearer()).organiser)
            return Place(role=invited.member.role, token=None)
    with ctx.host.as_new_member(*link) as invited:
        email = invited.member.email
    with ctx.trying_password(email):
        login = accounts.old_or_new_login(ctx.host, email, sent.password)
    with ctx.host.as_new_member(*link, write=True) as invited:
        return Place(role=invited.member.role, token=team.accept_with(invited, login, "api"))


def _show(ctx: RequestContext, access: OrganiserAccess, member: Member) -> TeamMember:
    shown = TeamMember.model_validate(member)
    if team.has_link(access, member):
        shown.link, shown.token = ctx.member_link(member), ctx.host.member_token(member)
    return shown
