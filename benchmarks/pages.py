"""Time the heaviest pages of a large auction against the same pages of a tiny one.

python -m benchmarks.pages
"""

import statistics
import tempfile
from pathlib import Path

from benchmarks.timing import timed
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
        runs = [timed(request) for _ in range(5)]
        if any(response.is_error for _, response in runs):
            raise RuntimeError(f"{name} was refused")
        seconds[name] = statistics.median(taken for taken, _ in runs)
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, World(Path(folder)) as world:
        tiny = page_seconds(world.populate(), lots=5, bids=5)
        large = page_seconds(world, lots=2_000, bids=5_000)
    for name, seconds in large.items():
        print(
            f"{name:22}{1000 * seconds:7.0f} ms{seconds / tiny[name]:7.0f} times the tiny auction"
        )


if __name__ == "__main__":
    main()
