"""Who may have a large body parsed. It goes by the path alone, since routing comes with parsing.

This only saves work. Each route still opens its own access, which decides what the sender may do.
"""

import re
from contextlib import AbstractContextManager

from auctions.files import attached
from web.http.context import RequestContext

SMALL_BYTES = 64_000
"""Parsing this much is cheap, whatever it holds. A path that is not below takes no more."""
MOST_BYTES = 5_000_000
_OPEN = {"/audit": 30_000_000} | dict.fromkeys(("/review", "/solve", "/simulate"), MOST_BYTES)
"""The pages that start work for anyone. They have limits of their own."""
_BIDDERS = re.compile(r"/(?:bid|api/v1/bidders)/(?P<bidder>[^/]+)/(?!invitation|accept)")
_ORGANISERS = re.compile(r"(?:/api/v1)?/(?:account|auctions(?:/(?!from-template)(?P<id>[^/]+))?)")
_FILES = re.compile(r"(?P<api>/api/v1)?/auctions/(?!from-template)[^/]+/(?:files|map/picture)")
_FORMS_OWN_BYTES = 500_000
_CLERKS = re.compile(r"/auctions/[^/]+/clerk|/api/v1/auctions/[^/]+/bids$")
_NOT_BIDS = ("/practice/close", "/questions", "/queries")


def takes_files(path: str) -> bool:
    """Whether a body here may be too large even to hold for a sender who is not yet known."""
    return bool(_FILES.fullmatch(path))


def most_bytes(path: str, content_type: str = "") -> int:
    """The largest body that is taken at a path."""
    if found := _FILES.fullmatch(path):
        if found["api"]:
            return attached.MOST_BYTES
        if content_type.lower().startswith("multipart/form-data"):
            return attached.MOST_BYTES_AT_ONCE + _FORMS_OWN_BYTES
    is_private = _BIDDERS.match(path) or _ORGANISERS.match(path)
    return MOST_BYTES if is_private else _OPEN.get(path, SMALL_BYTES)


def may_be_a_bid(path: str) -> bool:
    """Whether closing should wait for a request to this path."""
    return bool(_BIDDERS.match(path) or _CLERKS.match(path)) and not path.endswith(_NOT_BIDS)


def authorise(ctx: RequestContext) -> None:
    """Refuse a sender whom the route would refuse."""
    path, host = ctx.request.scope["path"], ctx.host
    is_api = path.startswith("/api/")
    access: AbstractContextManager[object]
    if found := _BIDDERS.match(path):
        access = host.as_bidder(ctx.bearer() if is_api else ctx.bidder_key, found["bidder"])
    elif found := _ORGANISERS.match(path):
        secret = ctx.bearer() if is_api else ctx.session
        access = host.as_organiser(secret, found["id"]) if found["id"] else host.as_account(secret)
    else:
        return
    with access:
        pass
