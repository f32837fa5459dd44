"""A posted form, checked against cross-site forgery before any route sees it."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any

from fastapi import Depends, Query
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request

from auctions.files.attached import MOST_AT_ONCE
from auctions.files.findings import CellError
from auctions.files.loading import Upload
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.names import tidy
from auctions.hosting.access.refusals import NotSignedInError, StaleVersionError
from auctions.hosting.setup.fields import whole_number
from auctions.storage.paging import Window
from mechanisms.model.errors import InputError, Problem
from web.http.admission import MOST_BYTES
from web.http.context import CSRF_COOKIE, CurrentRequest

CORRECTABLE = (InputError, StaleVersionError)
"""The failures after which a form is shown again, with what was typed."""

_MOST_FIELDS = 12_000
_MOST_KEPT = 1000
_NOT_TYPED = {"csrf", "token", "version", "request", "seen", "was", "action", "offers", "searched"}
_NOT_TYPED |= {
    "kind",
    "found",
    "lots_page",
    "id",
    "ticked",
    "carried",
    "round",
    "warned",
    "at_page",
}


@dataclass
class Form:
    """A form's text fields, and its files."""

    fields: list[tuple[str, str]] = field(default_factory=list)
    files: list[tuple[str, Upload]] = field(default_factory=list)

    def __getitem__(self, name: str) -> str:
        return self._by_name.get(name, [""])[0]

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        named: dict[str, list[str]] = {}
        for name, value in self.fields:
            named.setdefault(name, []).append(value)
        return named

    def all(self, name: str) -> list[str]:
        """Every value of a repeated field, in order."""
        return list(self._by_name.get(name, ()))

    def uploads(self, name: str) -> list[Upload]:
        """The files that were chosen in one field."""
        return [upload for key, upload in self.files if key == name]

    def required_file(self, name: str) -> Upload:
        """The file in a field that must have one."""
        if not (chosen := self.uploads(name)):
            raise InputError.at(name, "choose a file.")
        return chosen[0]

    def rows(self, *names: str) -> list[dict[str, str]]:
        """Repeated fields side by side, as the rows of a table."""
        return [
            dict(zip(names, row, strict=True)) for row in zip(*map(self.all, names), strict=False)
        ]

    @property
    def based_on(self) -> tuple[int, str]:
        """The sheet version that a change is based on (−1 matches none), and its request key."""
        text = self["version"]
        version = int(text) if text.isascii() and text.isdigit() and len(text) < 10 else -1
        return version, self["request"][:64]

    @property
    def decimal(self) -> DecimalMark | None:
        """The decimal mark chosen beside an upload."""
        marks: dict[str, DecimalMark] = {"point": "point", "comma": "comma"}
        return marks.get(self["decimal"])

    def worth_keeping(self) -> list[tuple[str, str]]:
        """What a person typed, to show back where the form itself cannot be shown again."""
        return [
            (name.replace("_", " "), value)
            for name, value in self.fields
            if value.strip() and name not in _NOT_TYPED and "password" not in name
        ][:_MOST_KEPT]


async def checked_form(request: Request, ctx: CurrentRequest) -> Form:
    """The request's form. Every page's router depends on this, so no route can forget it."""
    form = request.state.form = Form()
    if request.method == "GET":
        return form
    async with request.form(
        max_files=MOST_AT_ONCE, max_fields=_MOST_FIELDS, max_part_size=MOST_BYTES
    ) as sent:
        for name, value in sent.multi_items():
            if not isinstance(value, UploadFile):
                form.fields.append((name, value))
            elif value.filename or value.size:  # A field left empty is sent too.
                called = tidy(value.filename or "")[-100:] or "upload"
                form.files.append((name, Upload(called, await value.read())))
    browser = request.cookies.get(CSRF_COOKIE)
    elsewhere = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    if elsewhere or not browser or not ctx.host.has_signed("csrf", browser, form["csrf"]):
        raise HTTPException(403, "This form did not come from this site, or cookies are blocked.")
    is_lot_search = request.scope["route"].name == "add_bid" and form["action"] == "search"
    if (key := ctx.bidder_key or ctx.session) and not is_lot_search:
        ctx.throttle.count("changes by one key", key)
    return form


Posted = Annotated[Form, Depends(checked_form)]
PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]


def window(page: int, size: int = 50) -> Window:
    """The window of a numbered page."""
    return Window((page - 1) * size, size)


def number_in(text: str, otherwise: int) -> int:
    """A page's or a round's number, from a field that nobody types in."""
    with suppress(CellError):
        return whole_number(1, 1_000_000)(text)
    return otherwise


def refused(error: InputError | StaleVersionError | NotSignedInError) -> dict[str, Any]:
    """The status and the problems with which to show a form again."""
    if isinstance(error, InputError):
        # An option's problem belongs to the field of the same name.
        problems = [replace(p, place=_field(p.place)) for p in error.problems]
        return {"status": 422, "problems": problems}
    status = 409 if isinstance(error, StaleVersionError) else 401
    return {"status": status, "problems": [Problem("", str(error))]}


def _field(place: str) -> str:
    return place[2:].replace("-", "_") if place.startswith("--") else place
