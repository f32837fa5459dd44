"""Time the heaviest pages of a large auction or tender against the same pages of a tiny one.

python -m benchmarks.pages
"""

import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.tender_market import freight
from tests.support import tenders_hosted
from tests.support.world import World, field_of


def page_seconds(world: World, lots: int, bids: int) -> dict[str, float]:
    """One bidder uploads a sheet of pairs, revises it, and reads the result."""
    world.new_auction([{"name": f"Lot {n}", "reserve": 1} for n in range(lots)])
    world.open()
    ann, seat = world.ann, f"/bid/{world.ann.id}"
    rows = (f"Lot {n % lots}+Lot {(n + 1 + n // lots) % lots},{20 + n % 79}" for n in range(bids))
    sheet = "\n".join(["lots,amount", *rows]).encode()
    offers = field_of(ann.post(f"{seat}/preview", file=sheet), "offers")
    versions = iter(range(100))
    before = {
        "preview an upload": lambda: ann.post(f"{seat}/preview", file=sheet),
        "save it": lambda: ann.post(f"{seat}/confirm", version=next(versions), offers=offers),
        "show the bids": lambda: ann.get(seat),
        "search the lots": lambda: ann.post(f"{seat}/add", action="search", search="lot 1"),
        "add a bid": lambda: ann.post(f"{seat}/add", version=next(versions), lot="Lot 1", bid="9"),
    }
    after = {
        "bidder's result": lambda: ann.get(seat),
        "organiser's result": lambda: world.owner.get(f"{world.path}/result"),
    }
    seconds = {}
    for name, request in (before | after).items():
        if name in after and world.state == "open":
            world.finish()
        seconds[name] = _seconds(name, request)
    return seconds


def grid_seconds(world: World, lanes: int) -> dict[str, float]:
    """One supplier prices every lane, changes one price, and uploads their workbook."""
    ann = tenders_hosted.opened(world, lots=_lanes(lanes)).ann
    page, versions = f"/bid/{ann.id}/quotes", iter(range(100))
    pasted = "\n".join(f"L{n + 1}\t{500 + n % 977}.25" for n in range(lanes))
    carried = field_of(ann.post(page, version=0, pasted=pasted), "carried")
    shown = {f"price-{n}": f"{500 + n % 977}.25" for n in range(min(lanes, 1000))}
    shown |= {f"capacity-{n}": "" for n in range(min(lanes, 1000))}

    def save(**fields: str) -> Any:
        """In parts, as a browser sends a form that can hold a file."""
        version = next(versions)
        sent = {"csrf": ann.csrf, "action": "save", "version": str(version), **fields}
        sent["price-0"] = str(100 + version)
        return ann.client.post(page, files={name: (None, text) for name, text in sent.items()})

    def upload() -> Any:
        sent = {"csrf": ann.csrf, "version": "1"}
        return ann.client.post(page, data=sent, files={"file": ("offers.xlsx", workbook)})

    seconds = {
        "preview a paste": _seconds("paste", lambda: ann.post(page, version=0, pasted=pasted))
    }
    seconds["save it"] = _seconds("save", lambda: save(carried=carried), runs=1)
    workbook = ann.get(f"{page}.xlsx").content
    requests = {
        "show the grid": lambda: ann.get(page),
        "save one price": save,
        "the same, no script": lambda: save(**shown),
        "get the workbook": lambda: ann.get(f"{page}.xlsx"),
        "preview an upload": upload,
    }
    return seconds | {name: _seconds(name, request) for name, request in requests.items()}


def queries_seconds(world: World, lanes: int, carriers: int) -> dict[str, float]:
    """The buyer looks for prices that stand out in the benchmark tender."""
    prices: dict[str, dict[str, str]] = {f"C{n + 1}": {} for n in range(carriers)}
    for offer in freight(lanes, carriers).quotes:
        prices[offer.supplier][offer.lot] = str(offer.price)
    tenders_hosted.close(tenders_hosted.quoted(world, prices, lots=_lanes(lanes)))
    return {"price queries": _seconds("queries", lambda: world.owner.get(f"{world.path}/queries"))}


def _lanes(count: int) -> list[dict[str, Any]]:
    return [
        {"name": lot.name, "supply": lot.supply, "baseline": str(lot.baseline), "reserve": 3000}
        | {"details": dict(lot.details)}
        for lot in freight(count, 0).lots
    ]


def _seconds(name: str, request: Callable[[], Any], runs: int = 5) -> float:
    """The median of its CPU times."""
    taken = []
    for _ in range(runs):
        start = time.process_time()
        if request().is_error:
            raise RuntimeError(f"{name} was refused")
        taken.append(time.process_time() - start)
    return statistics.median(taken)


def _report(title: str, large: dict[str, float], tiny: dict[str, float]) -> None:
    print(title)
    for name, seconds in large.items():
        print(f"  {name:22}{1000 * seconds:7.0f} ms{seconds / tiny[name]:7.0f} times the tiny one")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, World(Path(folder)) as world:
        tiny = page_seconds(world.populate(), lots=5, bids=5)
        _report("5,000 bids", page_seconds(world, lots=2_000, bids=5_000), tiny)
        grid_seconds(world, 5)  # A first save is timed only once, so it must not be the first ever.
        tiny = grid_seconds(world, 5)
        for lanes in (800, 10_000):
            _report(f"A grid of {lanes:,} lanes", grid_seconds(world, lanes), tiny)
        tiny = queries_seconds(world, 20, 3)
        _report("20,000 quotes", queries_seconds(world, 800, 100), tiny)


if __name__ == "__main__":
    main()
