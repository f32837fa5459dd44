"""Every failure as a response: one JSON shape for the API, and one page for browsers."""

import errno
import json
from collections.abc import Mapping
from dataclasses import asdict
from http import HTTPStatus
from typing import Any
from urllib.parse import quote, urlencode

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Match

from auctions.hosting.access.refusals import (
    BusyError,
    NotAllowedError,
    NotFoundError,
    NotSignedInError,
    RefusalError,
    StaleVersionError,
    WrongStateError,
)
from auctions.hosting.server.logs import LOG
from auctions.storage.database import DatabaseFailedError
from mechanisms.model.errors import InputError, Problem
from mechanisms.wording import quoting
from solvers.exact.growing import UnprovedError
from web.http import admission
from web.http.context import RequestContext, redirect
from web.rendering.places import place_label

HANDLED = (
    InputError,
    RefusalError,
    RequestValidationError,
    HTTPException,
    DatabaseFailedError,
    UnprovedError,
)

_REFUSALS: dict[type, tuple[int, str]] = {
    NotSignedInError: (401, "unauthorized"),
    NotAllowedError: (403, "forbidden"),
    NotFoundError: (404, "not_found"),
    WrongStateError: (409, "wrong_state"),
    StaleVersionError: (409, "stale_version"),
    BusyError: (503, "unavailable"),
}
_CODES = {400: "bad_request", 404: "not_found", 413: "too_large", 429: "too_many_requests"}
_OF_JSON = {
    "json_invalid": "The body is not valid JSON",
    "decimal_type": 'Input should be an amount, such as "12.50"',
} | dict.fromkeys(("model_type", "model_attributes_type"), "Input should be a JSON object")
_MOST_PROBLEMS = 100
_NOT_SAVED = "Nothing was changed, and all that was saved before is safe. Try again shortly."
_UNSURE = "All that was saved before is safe. Shortly, check for your change, or send it again."


def respond(request: Request, error: Exception) -> Response:
    """The response for any exception."""
    if isinstance(error, RequestValidationError):
        try:  # A small body is parsed first, but a stranger still learns nothing from that.
            admission.authorise(RequestContext(request))
        except (RefusalError, DatabaseFailedError) as refusal:
            error = refusal
    path = request.scope["path"]
    if isinstance(error, RequestValidationError):
        described = _in_a_body if path.startswith("/api/") else _in_an_address
        error = InputError(*map(described, error.errors()))
    status, code, message, problems = _describe(error)
    if len(problems) > _MOST_PROBLEMS:
        message += f" These are the first {_MOST_PROBLEMS} problems."
        problems = problems[:_MOST_PROBLEMS]
    headers = dict(error.headers or {}) if isinstance(error, HTTPException) else {}
    if path.startswith("/api/"):
        listed = [asdict(problem) for problem in problems]
        body = json.dumps({"error": {"code": code, "message": message, "problems": listed}})
        headers |= {"WWW-Authenticate": "Bearer"} if status == 401 else {}
        return Response(body, status, headers, "application/json")
    if status == 405 and request.method == "GET":
        return redirect(_page_of_form(request))
    needs_sign_in = status == 401 and not path.startswith("/bid/")
    if needs_sign_in and request.method == "GET":
        return redirect(f"/sign-in?{urlencode({'next': path})}")
    form = getattr(request.state, "form", None)
    typed = form.worth_keeping() if form else []
    response = RequestContext(request).render(
        "error.html",
        status=status,
        message=message,
        details=problems,
        needs_sign_in=needs_sign_in,
        kept=[(_label(name), value) for name, value in typed],
    )
    response.headers.update(headers)
    return response


def _label(field: str) -> str:
    name = field.replace(" ", "_")
    return field if (label := place_label(name)) == name else label


def _page_of_form(request: Request) -> str:
    """A refused form leaves its own address in the browser. This is the nearest page above that."""
    path, routes = request.scope["path"], request.app.router.routes
    while path := path.rpartition("/")[0]:
        asked = {"type": "http", "method": "GET", "path": path}
        if any(route.matches(dict(asked))[0] == Match.FULL for route in routes):
            break
    query = urlencode(request.query_params.multi_items())
    return quote(path or "/") + (query and f"?{query}")


def _in_a_body(fault: Mapping[str, Any]) -> Problem:
    """A program's author knows the fields by their paths, but not the classes behind them."""
    place = "" if fault["type"] == "json_invalid" else ".".join(map(str, fault["loc"][1:]))
    return Problem(place[:200], f"{_OF_JSON.get(fault['type'], fault['msg'])}.")


def _in_an_address(fault: Mapping[str, Any]) -> Problem:
    """Pages read their forms themselves, so only a part of the address can be at fault."""
    given = quoting.quote(fault.get("input"))
    if fault["loc"][-1] == "page":
        return Problem("", f"There is no page numbered {given}.")
    cause = "A part is missing" if fault["type"] == "missing" else f"{given} does not belong"
    return Problem("", f"{cause} in this address. Check that the link was copied whole.")


def _describe(error: Exception) -> tuple[int, str, str, list[Problem]]:
    if isinstance(error, InputError):
        return 422, "invalid_input", "Some of the input cannot be used.", list(error.problems)
    if isinstance(error, RefusalError):
        return *_REFUSALS[type(error)], str(error), []
    if isinstance(error, HTTPException):
        code = _CODES.get(error.status_code, HTTPStatus(error.status_code).name.lower())
        message = "There is nothing at this address." if error.status_code == 404 else error.detail
        return error.status_code, code, message, []
    if isinstance(error, DatabaseFailedError):
        LOG.error("%s (%s)", error, error.detail)
        return 503, "unavailable", f"{error} {_UNSURE if error.lost else _NOT_SAVED}", []
    if isinstance(error, UnprovedError):
        return 503, "unavailable", f"Working out the levels took too long. {_NOT_SAVED}", []
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return 503, "unavailable", f"The server has run out of disk space. {_NOT_SAVED}", []
    return 500, "internal_error", "Something went wrong on the server.", []
