"""One request's view of the server: who is asking, and how to answer."""

import secrets
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from typing import Annotated, Any, TypeVar
from urllib.parse import quote

from fastapi import Depends
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from auctions.files.loading import Upload
from auctions.files.saving import file_name
from auctions.hosting.access.host import BidderAccess, Host, OrganiserAccess
from auctions.hosting.access.refusals import NotSignedInError
from auctions.hosting.people import accounts, composing
from auctions.storage.tables import Bidder, KeyKind
from auctions.storage.tables.team import Applicant, Member
from mechanisms.model.errors import InputError
from web.http.throttle import Throttle
from web.jobs.runner import Job, JobRunner
from web.jobs.simulations import Simulations
from web.rendering.environment import ENVIRONMENT

SESSION_COOKIE = "lotwise_session"
BIDDER_COOKIE = "lotwise_bidder"
CSRF_COOKIE = "lotwise_browser"
_Result = TypeVar("_Result")
_A_YEAR = 365 * 24 * 3600
_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "html": "application/octet-stream",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class RequestContext:
    """Pages are authorised by cookies, and the API only by a bearer token."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.host: Host = request.app.state.host
        self.throttle: Throttle = request.app.state.throttle
        self._jobs: JobRunner = request.app.state.jobs
        self.address = request.client.host if request.client else ""
        self.session = request.cookies.get(SESSION_COOKIE)
        self.bidder_key = request.cookies.get(BIDDER_COOKIE)

    @cached_property
    def base_url(self) -> str:
        """The site's address, for links."""
        return (self.host.settings.base_url or str(self.request.base_url)).rstrip("/")

    def bearer(self) -> str:
        """The API's token."""
        scheme, _, token = self.request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not token.strip():
            raise NotSignedInError("Send a token in the header `Authorization: Bearer …`.")
        return token.strip()

    def bidding(self, secret: str | None, bidder_id: str) -> AbstractContextManager[BidderAccess]:
        """A transaction that changes a bidder's sheet, at the time when the request arrived."""
        return self.host.as_bidder(secret, bidder_id, write=True, at=self.request.state.arrived)

    def clerking(
        self, secret: str | None, auction_id: str
    ) -> AbstractContextManager[OrganiserAccess]:
        """The same, for a bid that an organiser enters for a paddle."""
        return self.host.as_organiser(secret, auction_id, write=True, at=self.request.state.arrived)

    def invitation_link(self, bidder: Bidder) -> str:
        """The link that an organiser hands to a bidder."""
        return composing.invitation_link(self.host, self.base_url, bidder)

    def member_link(self, member: Member) -> str:
        """The link that an owner hands to a new member of the team."""
        path = f"/team/{member.auction_id}/{member.id}"
        return f"{self.base_url}{path}?token={self.host.member_token(member)}"

    def request_path(self, applicant: Applicant) -> str:
        """Where an applicant finds the answer to their request."""
        path = f"/ask/{applicant.auction_id}/{applicant.id}"
        return f"{path}?token={self.host.request_token(applicant)}"

    def sign_in(self, email: str, password: str, kind: KeyKind) -> str:
        """A new secret for whoever has this password."""
        with self.trying_password(email):
            return accounts.sign_in(self.host, email, password, kind)

    def confirm_password(self, secret: str | None, field: str, password: str) -> str:
        """The address of whoever is signed in, if they have typed their password again."""
        with self.host.as_signed_in(secret) as account:
            email = account.organiser.email
        try:
            with self.trying_password(email):
                return accounts.check_password(self.host, email, password).email
        except NotSignedInError:
            raise InputError.at(field, "this is not it.") from None

    @contextmanager
    def trying_password(self, email: str) -> Iterator[None]:
        """Around any check of a password, counting only the wrong ones against the limits. A new
        password starts a new count for its account."""
        mark = accounts.password_mark(self.host, email)
        limits = {
            "wrong passwords for an account from an address": (
                f"{self.address} {accounts.account_name(email)} {mark}"
            ),
            "wrong passwords from an address": self.address,
        }
        for limit, who in limits.items():
            self.throttle.check(limit, who)
        try:
            yield
        except NotSignedInError:
            for limit, who in limits.items():
                self.throttle.count(limit, who)
            raise

    def run(self, job: Job[_Result]) -> _Result:
        """Wait for heavy work, which is done away from the web process."""
        self.throttle.count("audits from an address", self.address)
        return self._jobs.run(job)

    def start_simulation(self, scenario: str, files: Mapping[str, Upload]) -> str:
        """Returns the name of its run."""
        self.throttle.count("simulations from an address", self.address)
        return self.simulations.start(self._jobs, scenario, files)

    @property
    def simulations(self) -> Simulations:
        """Visitors' runs, whichever web process started them."""
        return Simulations(self.host.settings.data / "simulations")

    def render(self, template: str, *, status: int = 200, **context: Any) -> Response:
        """A page. Its forms carry a token that is tied to this browser's cookie."""
        browser = self.request.cookies.get(CSRF_COOKIE) or secrets.token_urlsafe(24)
        page = ENVIRONMENT.get_template(template).render(
            csrf=self.host.sign("csrf", browser),
            request=self.request,
            base_url=self.base_url,
            time_limit=self.host.settings.time_limit,
            **{"has_session": bool(self.session)} | context,
        )
        response = HTMLResponse(page.encode(errors="replace"), status)
        if not self.request.cookies.get(CSRF_COOKIE):
            self.remember(response, CSRF_COOKIE, browser)
        return response

    def remember(self, response: Response, name: str, value: str, path: str = "/") -> Response:
        """Set a cookie that no script can read."""
        secure = self.base_url.startswith("https:")
        response.set_cookie(name, value, _A_YEAR, path=path, secure=secure, httponly=True)
        return response

    def enter_as_bidder(self, bidder_id: str, key: str) -> Response:
        """Go to a bidder's page. The cookie is that page's alone, so a browser may hold several."""
        path = f"/bid/{bidder_id}"
        return self.remember(redirect(path), BIDDER_COOKIE, key, path)


async def _current(request: Request) -> RequestContext:
    return RequestContext(request)


CurrentRequest = Annotated[RequestContext, Depends(_current)]


def redirect(path: str) -> Response:
    """See another page."""
    return RedirectResponse(path, 303)


def download(content: bytes, title: str, what: str, extension: str) -> Response:
    """A file named after an auction. Its title reaches the header only percent-encoded."""
    name = quote(f"{file_name(title)}-{what}.{extension}".removeprefix("-"))
    disposition = f"attachment; filename=\"{what}.{extension}\"; filename*=UTF-8''{name}"
    return Response(content, 200, {"Content-Disposition": disposition}, _MEDIA_TYPES[extension])
