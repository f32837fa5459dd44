"""Simulations: run a scenario, follow it, and read its charts."""

import json
from typing import Any, Literal

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files import examples
from auctions.files.loading import Upload
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.bidding import documents
from auctions.hosting.closing.results import what_if
from auctions.simulation.results import Simulation
from mechanisms import registry
from mechanisms.model.errors import Problem
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import Posted
from web.rendering import reports

router = APIRouter(prefix="/simulate")

_OF_AN_AUCTION = """# What if one of this auction's bidders had gamed it?
mechanisms = %s
samples = 100
regret = false

[market]
kind = "file"
file = "record.json"
noise = 0.1

[[population]]
strategy = "shading"
count = 1
"""


@router.get("")
def simulate_page(ctx: CurrentRequest, preset: str = "", auction: str = "") -> Response:
    presets = examples.scenarios()
    text = presets.get(preset) or next(iter(presets.values()), "")
    if auction:
        text = _OF_AN_AUCTION % json.dumps(_able(ctx, auction))
    return _form(ctx, text, auction)


@router.post("")
def start(ctx: CurrentRequest, form: Posted) -> Response:
    files = {upload.name: upload for upload in form.uploads("files")}
    if form["auction"]:
        with ctx.host.as_organiser(ctx.session, form["auction"]) as access:
            files["record.json"] = Upload("record.json", documents.record(access))
    text = examples.scenarios().get(form["preset"]) or form["scenario"]
    return redirect(f"/simulate/{ctx.start_simulation(text, files)}")


@router.get("/{run_id}")
def show_run(ctx: CurrentRequest, run_id: str) -> Response:
    run = ctx.simulations.run(run_id)
    if run.problems:
        return _form(ctx, run.scenario, "", problems=[Problem(*found) for found in run.problems])
    found = Simulation.from_dict(run.result) if run.result else None
    return ctx.render("simulate/run.html", run=run, run_id=run_id, simulation=found)


@router.post("/{run_id}/cancel")
def cancel(ctx: CurrentRequest, run_id: str) -> Response:
    ctx.simulations.cancel(run_id)
    return redirect(f"/simulate/{run_id}")


@router.get("/{run_id}/results.{kind}")
def results(ctx: CurrentRequest, run_id: str, kind: Literal["csv", "json", "html"]) -> Response:
    if not (result := ctx.simulations.run(run_id).result):
        raise NotFoundError("This run has no results.")
    content = reports.simulation_files(Simulation.from_dict(result))[kind]
    return download(content, "simulation", "results", kind)


def _able(ctx: RequestContext, auction_id: str) -> list[str]:
    """The mechanisms that are quick at any size; or exact ones, where its rules bar a lottery."""
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        book, rules = what_if(access, "")
    in_use = rules.in_use(book)
    able = {name for name, m in registry.mechanisms().items() if not m.why_not(in_use)}
    wanted = ("lottery", registry.TIGHT, "greedy") if "lottery" in able else ("vcg", "pay-as-bid")
    return [name for name in wanted if name in able]


def _form(ctx: RequestContext, text: str, auction: str, **context: Any) -> Response:
    questions = {
        name: toml.partition("\n")[0].lstrip("# ") for name, toml in examples.scenarios().items()
    }
    return ctx.render(
        "simulate/form.html", scenario=text, of_auction=auction, presets=questions, **context
    )
