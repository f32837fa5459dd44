"""What all API routes share: the bearer token, paging and the error shape."""

from collections.abc import Callable
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Depends, Query
from fastapi.security import HTTPBearer
from pydantic import BaseModel, Field
from starlette.requests import Request

from auctions.storage.paging import Page, Window
from web.http.context import CurrentRequest

Shown = TypeVar("Shown")
_Item = TypeVar("_Item")
_BEARER = HTTPBearer(auto_error=False, description="An organiser's token, or a bidder's key.")


class Problem(BaseModel):
    place: str
    cause: str


class Error(BaseModel):
    code: str = Field(description="For programs: `invalid_input`, `wrong_state`, `stale_version`…")
    message: str
    problems: list[Problem]


class Failure(BaseModel):
    """The body of every response that is not a success."""

    error: Error


class Listing(BaseModel, Generic[Shown]):
    """One page of a list."""

    items: list[Shown]
    total: int
    offset: int
    limit: int


ERRORS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Failure, "description": "Refused"},
    "5XX": {"model": Failure, "description": "Failed"},
}


def listing(page: Page[_Item], show: Callable[[_Item], Shown]) -> Listing[Shown]:
    """A page, with each item in its public form."""
    items = [show(item) for item in page.items]
    return Listing(items=items, total=page.total, offset=page.offset, limit=page.limit)


async def _token(ctx: CurrentRequest, _: Annotated[object, Depends(_BEARER)]) -> str:
    token = ctx.bearer()
    if ctx.request.method != "GET":
        ctx.throttle.count("changes by one key", token)
    return token


async def _window(
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 100,
) -> Window:
    return Window(offset, limit)


Token = Annotated[str, Depends(_token)]
Paging = Annotated[Window, Depends(_window)]


async def _body(request: Request) -> bytes:
    return await request.body()


Bytes = Annotated[bytes, Depends(_body)]
"""A body that is one file. Its route is described by `TAKES_BYTES`."""
BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
TAKES_BYTES = {"requestBody": {"required": True, "content": BYTES}}
