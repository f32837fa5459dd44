"""Ways to make a small auction take the paths of a large one, and a clock that needs no waiting."""

from mechanisms.model.context import Context
from solvers.exact import integer, parts, rounds, search

WAYS = {
    "tree": {},
    "parts": {(parts, "_FEWEST_EDGES"): 2},
    "cuts": {(search, "_FIRST_LOOK"): 0, (rounds, "_LEAST_WORK"): 1},
    "long": {
        (search, "_FIRST_LOOK"): 1,
        (search, "_LONG"): 0,
        (search, "_NEAR_WORK"): 10_000,
        (rounds, "_LEAST_WORK"): 1,
    },
    "highs": {(integer, "_DENSE"): 0},
}


def search_by(monkeypatch, way):
    everything = {(integer, "_TINY"): 0}
    for (module, name), value in (everything | WAYS[way]).items():
        monkeypatch.setattr(module, name, value)


def out_of_time_at(stage, reports=1, **options):
    """The time runs out once a stage that starts so has reported its progress so many times."""
    seen = []
    return Context(
        draw=None,
        seconds_left=lambda: 600 * (sum(told.startswith(stage) for told in seen) < reports),
        progress=lambda told, *_: seen.append(told),
        **options,
    )
