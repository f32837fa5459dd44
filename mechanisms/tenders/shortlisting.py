"""A guess at the winners, where a rule caps their number. Under a tight cap the LP spreads over
many suppliers, and a search may go on long before it finds any few who cover every lot."""

import numpy as np

from mechanisms.model.tender import Quote
from mechanisms.tenders.program import TenderProgram
from mechanisms.tenders.scoring import Reach
from solvers.model.hypergraph import Floats

_MOST_PASSES = 20
_MOST_CELLS = 2 * 10**7


def unlikely_gates(program: TenderProgram) -> list[int]:
    """The gates of all but the likeliest suppliers. It weighs only quotes."""
    tender, names = program.tender, sorted(program.gates)
    caps = [
        int(limit.cap)
        for limit in program.limits
        if limit.measure == "winners" and limit.cap and limit.penalty is None
        if not (limit.bidders.each or limit.bidders.names or limit.lots.each or limit.lots.names)
    ]
    if not caps or min(caps) >= len(names) or len(names) * len(tender.lots) > _MOST_CELLS:
        return []
    due = {supplier for supplier, _ in tender.kept}
    due |= {m.bidders.names[0] for m in program.limits if m.at_least and m.bidders.names}
    fixed = [row for row, name in enumerate(names) if name in due]
    chosen = cheapest_rows(_costs(program, names), min(caps), fixed)
    return [c for row, name in enumerate(names) if row not in chosen for c in program.gates[name]]


def cheapest_rows(costs: Floats, count: int, fixed: list[int]) -> list[int]:
    """So many rows whose least entries have a small sum: greedily, and then by exchanges (Teitz and
    Bart, 1968).

    >>> cheapest_rows(np.array([[4.0, 4.0], [1.0, 9.0], [9.0, 1.0]]), 2, [])
    [2, 1]
    """

    def sums_beside(rows: list[int]) -> Floats:
        sums: Floats = np.minimum(costs, costs[rows].min(0, initial=np.inf)).sum(1)
        sums[rows] = np.inf
        return sums

    chosen = list(fixed)
    while len(chosen) < count:
        chosen.append(int(sums_beside(chosen).argmin()))
    for _ in range(_MOST_PASSES):
        before = list(chosen)
        for place in range(len(fixed), count):
            chosen[place] = int(sums_beside(chosen[:place] + chosen[place + 1 :]).argmin())
        if chosen == before:
            break
    return chosen


def _costs(program: TenderProgram, names: list[str]) -> Floats:
    """By supplier and lot. What a supplier leaves of a lot costs its ceiling, or else very much."""
    tender, mixed = program.tender, program.mixed
    lots = sorted((lot for lot in tender.lots if lot.supply), key=lambda lot: lot.name)
    rows, columns = {n: i for i, n in enumerate(names)}, {x.name: i for i, x in enumerate(lots)}
    barring = [Reach(tender, m) for m in program.limits if m.cap == 0 and m.penalty is None]
    very_much = 100 * max(mixed.costs) * max(lot.supply for lot in lots)
    without = np.array([float(lot.reserve) * lot.supply or very_much for lot in lots])
    costs = np.tile(without, (len(names), 1))
    for quote, (column, step) in program.columns.items():
        if isinstance(quote, Quote) and not any(r.case(quote.supplier, quote.lot) for r in barring):
            at, most = columns[quote.lot], mixed.most[column]
            left = without[at] * (1 - most * step / lots[at].supply)
            costs[rows[quote.supplier], at] = min(mixed.costs[column] * most + left, without[at])
    return costs
