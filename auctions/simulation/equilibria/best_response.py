"""A Bayes–Nash equilibrium of a single-minded market, by damped iterated best response."""

from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import isotonic_regression

from auctions.simulation.equilibria.payoff_tables import Lattice, Rivals
from auctions.simulation.equilibria.symmetry import unlike_bundles
from auctions.simulation.markets.single_minded import Role, SingleMinded
from auctions.simulation.rows import Curve
from auctions.simulation.scenario import Point
from solvers.model.hypergraph import Floats
from solvers.model.jobs import Jobs

POINTS = 101
_ITERATIONS, _AVERAGED = 1500, 500
_DAMPING = 0.03
_SMOOTHING = 3
"""In control points."""
_FINE = np.linspace(0, 1, 2001)


def find(point: Point, jobs: Jobs, progress: Callable[[float], None]) -> list[Curve]:
    """Clear a table of bids for each strategic role, then iterate on them from honesty.

    A role bids as its first bundle should. Each bundle that is unlike it has a table too, for ε.
    """
    assert isinstance(point.market, SingleMinded)
    assert point.equilibrium
    roles = [role for role in point.market.cast if role.name not in point.equilibrium.honest]
    lattices = [Lattice.within(point, role, 0, point.equilibrium.clearings) for role in roles]
    lattices += [
        Lattice.within(point, role, bundle, point.equilibrium.clearings)
        for role in roles
        for bundle in unlike_bundles(point.market, role)[1:]
    ]
    games, done = [], 0
    for lattice in lattices:
        rows = []
        for batch in lattice.tabulate(jobs):
            rows.append(batch)
            progress((done := done + 1) / sum(each.batches for each in lattices))
        games.append(_Game(lattice, np.concatenate(rows)))

    bids = {role.name: _values(role) for role in point.market.cast}
    history = []
    for _ in range(_ITERATIONS):
        for game in games[: len(roles)]:
            name, seen = game.lattice.role.name, {n: _blurred(own) for n, own in bids.items()}
            bids[name] = bids[name] + _DAMPING * (game.best_response(seen) - bids[name])
        history.append(dict(bids))
    bids = {name: np.mean([past[name] for past in history[-_AVERAGED:]], axis=0) for name in bids}
    return [
        Curve(
            dict(point.swept),
            point.mechanism,
            role.name,
            tuple(_values(role).round(10).tolist()),
            tuple(bids[role.name].round(6).tolist()),
            round(max(game.epsilon(bids) for game in games if game.lattice.role is role), 8),
        )
        for role in roles
    ]


class _Game:
    """One role's side: by the rivals' bid functions, the odds and payment of each of its bids."""

    def __init__(self, lattice: Lattice, table: Floats) -> None:
        self.lattice, self.table = lattice, table.reshape(len(table), -1)
        self.amounts = np.arange(table.shape[2]) * lattice.width
        self.tuples = [np.array(lattice.tuples(rivals)).T for rivals in lattice.rivals]

    def expected(self, bids: Mapping[str, Floats]) -> Floats:
        each = zip(self.lattice.rivals, self.tuples, strict=True)
        chances = [self._chances(rivals, cells, bids[rivals.role.name]) for rivals, cells in each]
        joint = reduce(np.multiply.outer, chances, np.ones(())).ravel()
        return np.asarray(joint @ self.table).reshape(2, -1)

    def best_response(self, bids: Mapping[str, Floats]) -> Floats:
        """A bid is best at the value that equals its marginal payment for marginal odds. Pooling
        those ratios where they fall takes the convex hull, and so the global best."""
        (odds, payments), values = self.expected(bids), _values(self.lattice.role)
        rising = np.flatnonzero(np.diff(odds) > 1e-13 * odds[1:])
        if len(rising) < 3:
            return np.asarray(self.amounts[(np.outer(values, odds) - payments).argmax(axis=1)])
        top = self.amounts[rising[-1] + 1]
        if rising[-1] + 2 < len(odds):  # The rivals' bids end inside this cell, which distorts it.
            rising = rising[:-1]
        steps = np.diff(odds)[rising]
        ratios = np.diff(payments[[0, *(rising + 1)]]) / steps
        at, middles = (
            isotonic_regression(ratios, weights=steps).x,
            self.amounts[rising] + self.lattice.width / 2,
        )
        first, last = (
            min(1, np.ptp(middles[end]) / max(np.ptp(at[end]), 1e-9))
            for end in (slice(2), slice(-3, None))
        )
        beyond = first * (values - at[0]).clip(max=0) + last * (values - at[-1]).clip(0)
        return np.asarray((np.interp(values, at, middles) + beyond).clip(0, top))

    def epsilon(self, bids: Mapping[str, Floats]) -> float:
        role, curve = (
            self.lattice.role,
            PchipInterpolator(self.amounts, self.expected(bids), axis=1),
        )
        values, (odds, payments) = _values(role), curve(_FINE * self.amounts[-1])
        own_odds, own_payments = curve(bids[role.name])
        best = (np.outer(values, odds) - payments).max(axis=1)
        return max(float((best - (values * own_odds - own_payments)).max()), 0)

    def _chances(self, rivals: Rivals, cells: Floats, bids: Floats) -> Floats:
        """Of the highest one or two of some alike rivals being in these cells."""
        edges = np.arange(self.lattice.cells(rivals.role) + 1) * self.lattice.width
        edges[0], edges[-1] = self.lattice.width / 20, np.inf
        shares = np.linspace(0, 1, POINTS)
        up_to = np.interp(edges, bids + shares * 1e-12, shares, left=0)
        below, m = np.append(0, up_to[:-1]), rivals.count
        first, second = cells[0].astype(int), cells[-1].astype(int)
        highest = up_to[first] ** m - below[first] ** m
        if rivals.shown == 1:
            return np.asarray(highest)
        one_above = m * (up_to - below)[first]
        apart = one_above * (up_to[second] ** (m - 1) - below[second] ** (m - 1))
        together = highest - one_above * below[first] ** (m - 1)
        return np.asarray(np.where(first > second, apart, together))


def _blurred(bids: Floats) -> Floats:
    """A best response follows the slope of the rivals' bids, so it would amplify every ripple.
    Straight lines are left as they are, right up to their ends."""
    margin = 4 * _SMOOTHING
    padded = np.pad(bids, margin, mode="reflect", reflect_type="odd")
    return np.asarray(gaussian_filter1d(padded, _SMOOTHING)[margin:-margin].clip(0))


def _values(role: Role) -> Floats:
    return np.linspace(0.0, role.high, POINTS, dtype=np.float64)
