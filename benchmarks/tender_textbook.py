"""The textbook model of the benchmark tender, on HiGHS at its defaults."""

from collections import defaultdict

import highspy
import numpy as np

from mechanisms.model.tender import Tender
from solvers.model.mixed import Mixed


def textbook(tender: Tender, seconds: float = np.inf) -> tuple[float, float]:
    """The cost found and the bound. There is one binary for each quote, discounted quote, package,
    discount and carrier, and a row that ties each lane of a carrier to that carrier's binary."""
    _, winners, share = (limit.at_most.value for limit in tender.limits if limit.at_most)
    model, takes = Mixed(), defaultdict[tuple[str, str], list[int]](list)

    def offer(carrier: str, lanes: tuple[str, ...], cost: float) -> int:
        model.charge({(column := model.column()): cost})
        for lane in lanes:
            takes[carrier, lane].append(column)
        return column

    whole = {q: float(q.price) * tender.lot[q.lot].supply for q in tender.quotes}
    for quote, cost in whole.items():
        offer(quote.supplier, (quote.lot,), cost)
    for package in tender.packages:
        offer(package.supplier, package.lots, float(package.ask))
    for discount in tender.discounts:
        reached, kept = model.column(), 1 - float(discount.percent) / 100
        quotes = (tender.quote[discount.supplier, lane] for lane in discount.lots)
        columns = [offer(q.supplier, (q.lot,), whole[q] * kept) for q in quotes]
        for column in columns:
            model.require({column: 1, reached: -1}, upper=0)
        model.require(dict.fromkeys(columns, 1) | {reached: -discount.at_least}, lower=0)
    wins = {carrier: model.column() for carrier in tender.suppliers}
    covers = defaultdict[str, dict[int, float]](dict)
    units = {carrier: defaultdict[int, float](float) for carrier in wins}
    for (carrier, lane), columns in takes.items():
        model.require(dict.fromkeys(columns, 1) | {wins[carrier]: -1}, upper=0)
        for column in columns:
            covers[lane][column] = 1
            units[carrier][column] += tender.lot[lane].supply
    for cover in covers.values():
        model.require(cover, 1, 1)
    for own in units.values():
        model.require(own, upper=float(share) / 100 * sum(lot.supply for lot in tender.lots))
    model.require(dict.fromkeys(wins.values(), 1), upper=float(winners))
    return _solved(model, seconds)


def _solved(model: Mixed, seconds: float) -> tuple[float, float]:
    highs, matrix, count = highspy.Highs(), model.matrix(), len(model.costs)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", float(seconds))
    every = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, every, np.array(model.costs, float))
    highs.changeColsIntegrality(count, every, np.ones(count, np.uint8))
    ends = np.array(model.lower, float), np.array(model.upper, float)
    highs.addRows(len(model.rows), *ends, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    highs.run()
    return highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound
