"""How pasted lots were read, on its way to the next page. It travels in a link, which must not be
able to put anyone else's words there."""

from urllib.parse import urlencode

from web.http.context import RequestContext


def as_query(ctx: RequestContext, auction_id: str, reading: str) -> str:
    """For the link."""
    return urlencode({"read": reading, "seal": ctx.host.sign("reading", f"{auction_id} {reading}")})


def if_ours(ctx: RequestContext, auction_id: str, read: str, seal: str) -> str:
    """Nothing, unless this server wrote it."""
    return read if ctx.host.has_signed("reading", f"{auction_id} {read}", seal) else ""
