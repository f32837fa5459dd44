"""Upload a problem, compare solvers on it, and download an answer. Nothing is stored."""

import base64
import binascii
from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files import limits
from auctions.files.loading import Upload
from auctions.hosting.setup import fields
from mechanisms.model.errors import InputError
from solvers import registry
from solvers.model.contract import DEFAULT_EPSILON
from web.http.context import CurrentRequest, RequestContext
from web.http.forms import Form, Posted, refused
from web.jobs.solving import solve_upload

router = APIRouter()

_MOST_CARRIED = 1_500_000
"""Files up to this size travel back in the form, so that they need not be chosen again."""
_DIRECTIONS = {"minimise": True, "maximise": False}


@router.get("/solve")
def solve_page(ctx: CurrentRequest) -> Response:
    return _page(ctx, Form(), {})


@router.post("/solve")
def solve_problem(ctx: CurrentRequest, form: Posted) -> Response:
    files: dict[str, list[Upload]] = {}
    try:
        files = _files(form)
        if not files["problem"]:
            raise InputError.at("problem", "choose a file, or paste a table.")
        job = partial(
            solve_upload,
            files["problem"][0],
            files["capacities"],
            form.all("solver"),
            capacity=_count(form, "capacity"),
            owner_capacity=_count(form, "owner_capacity"),
            decimal=form.decimal,
            minimise=_DIRECTIONS.get(form["direction"]),
            longest_cycle=_count(form, "longest_cycle"),
            outcomes=form.all("outcome"),
            seed=form["seed"].strip() or "0",
            epsilon=_epsilon(form["epsilon"]),
        )
        solved = ctx.run(job)
    except InputError as error:
        return _page(ctx, form, files, **refused(error))
    return _page(ctx, form, files, solved=solved)


def _files(form: Form) -> dict[str, list[Upload]]:
    """A new problem, uploaded or pasted, does not inherit the last one's capacities."""
    problem = form.uploads("problem")
    if form["pasted"].strip() and not problem:
        problem = [Upload("pasted table", form["pasted"].encode(errors="replace"))]
    is_new = bool(problem) and [u.data for u in problem] != [u.data for u in _kept(form, "problem")]
    return {
        "problem": problem or _kept(form, "problem"),
        "capacities": form.uploads("capacities") or ([] if is_new else _kept(form, "capacities")),
    }


def _kept(form: Form, field: str) -> list[Upload]:
    try:
        parts = (value.partition(" ") for value in form.all(f"kept_{field}"))
        return [Upload(name[-100:], base64.b64decode(data)) for data, _, name in parts]
    except (binascii.Error, ValueError):
        raise InputError.at(field, "choose the file again.") from None


def _count(form: Form, name: str) -> int | None:
    if not form[name].strip():
        return None
    return fields.read_one(name, fields.whole_number(0, limits.SUPPLY), form[name])


def _epsilon(text: str) -> float:
    try:
        return float(text.replace(",", ".").strip() or DEFAULT_EPSILON)
    except ValueError:
        raise InputError.at("epsilon", "give a number such as 0.01.") from None


def _page(
    ctx: RequestContext, form: Form, files: dict[str, list[Upload]], **context: Any
) -> Response:
    fits = sum(len(file.data) for chosen in files.values() for file in chosen) <= _MOST_CARRIED
    return ctx.render(
        "solve/page.html",
        form=form,
        kept={field: chosen for field, chosen in files.items() if fits},
        solvers=list(registry.solvers().values()),
        kinds=registry.KINDS,
        solved=context.pop("solved", None),
        **context,
    )
