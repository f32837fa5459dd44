"""Random allocation problems as plain rows, with optima from brute force and from scipy."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog

import lotwise
from auctions.problems.conversion import convert


@dataclass
class Case:
    kind: str
    rows: list
    capacities: dict = field(default_factory=dict)
    patience: dict = field(default_factory=dict)

    @property
    def document(self):
        return {"options": self.rows, "capacities": self.capacities, "patience": self.patience}

    @property
    def owners(self):
        return sorted({row["owner"] for row in self.rows if "owner" in row})

    @property
    def k(self):
        """The most limits that one option, or one offer, comes under."""
        return max(len(self.support(offer)) for offer in self.offers())

    def capacity(self, name):
        if isinstance(name, tuple):
            return self.patience[name[1]] if name[0] == "patience" else 1
        return self.capacities.get(name, 1)

    def needs(self, row):
        used = dict.fromkeys(row["uses"], row.get("demand", 1))
        if self.kind == "simultaneous":
            groups = next(r["groups"] for r in self.rows if r["owner"] == row["owner"])
            used = {(group, row["uses"][0]): 1 for group in groups}
        if row.get("owner") and self.kind != "sharing":
            used[row["owner"]] = 1
        return used | ({row["colour"]: 1} if row.get("colour") else {})

    def offers(self):
        named = defaultdict(list)
        for number, row in enumerate(self.rows):
            named[row["name"] if self.kind == "offers" else number].append(row)
        return list(named.values())

    def support(self, offer):
        names = {name for row in offer for name in self.needs(row)}
        return names | {("patience", name) for name in names if name in self.patience}

    def fits(self, taken):
        loads = Counter()
        for row, copies in taken:
            for name, units in self.needs(row).items():
                loads[name] += units * copies
        return all(load <= self.capacity(name) for name, load in loads.items())

    def worth(self, taken):
        if self.kind == "portions":
            return min(
                sum(len(r["uses"]) for r, _ in taken if r["owner"] == o) for o in self.owners
            )
        if self.kind == "sharing":
            return min(
                sum(r["weight"] * n for r, n in taken if r["owner"] == o) for o in self.owners
            )
        return sum(n if self.kind == "coverage" else row["weight"] * n for row, n in taken)

    def optimum(self, perfect=False):
        """By brute force; None if everyone must be served and cannot be."""
        if self.kind == "offers":
            return self._best_policy()
        if self.kind == "portions":
            return self._largest_parts()

        def search(rows, taken):
            if not rows:
                served = {row.get("owner") for row, _ in taken}
                return self.worth(taken) if not perfect or served == set(self.owners) else -1
            most = self.capacity(rows[0]["uses"][0]) if self.kind == "sharing" else 1
            more = ([*taken, (rows[0], n + 1)] for n in range(rows[0].get("copies", most)))
            return max(search(rows[1:], option) for option in (taken, *filter(self.fits, more)))

        best = search(self.rows, [])
        return None if best < 0 else best

    def _largest_parts(self):
        """By Hall's theorem, for each choice of bundles."""
        own = [[set(r["uses"]) for r in self.rows if r["owner"] == o] for o in self.owners]
        return max(
            min(
                len(set().union(*some)) // size
                for size in range(1, len(own) + 1)
                for some in combinations(chosen, size)
            )
            for chosen in product(*own)
        )

    def _best_policy(self):
        offers = self.offers()

        @cache
        def best(left, used):
            loads, values = Counter(dict(used)), [0]
            for number in left:
                support = self.support(offers[number])
                if all(loads[name] < self.capacity(name) for name in support):
                    asked = loads + Counter(n for n in support if isinstance(n, tuple))
                    results = [
                        (r["probability"], r["weight"], self.needs(r)) for r in offers[number]
                    ]
                    results.append((1 - sum(p for p, _, _ in results), 0, {}))
                    values.append(
                        sum(
                            p * (w + best(left - {number}, frozenset((asked + Counter(u)).items())))
                            for p, w, u in results
                        )
                    )
            return max(values)

        return best(frozenset(range(len(offers))), frozenset())

    def lp(self):
        """The LP relaxation, without the options that do not fit alone."""
        if self.kind == "sharing":
            return self._configuration_lp()
        if self.kind == "portions":
            return len({name for row in self.rows for name in row["uses"]}) / len(self.owners)
        offers, index = self.offers(), defaultdict(lambda: len(index))
        entries, weights, bounds = Counter(), [], []
        for column, offer in enumerate(offers):
            for row in offer:
                for name, units in self.needs(row).items():
                    entries[index[name], column] += units * row.get("probability", 1)
            for name in self.support(offer) - {n for row in offer for n in self.needs(row)}:
                entries[index[name], column] = 1
            weights.append(sum(self.worth([(row, row.get("probability", 1))]) for row in offer))
            units = dict.fromkeys(self.support(offer), 1) | self.needs(offer[0])
            fitting = min(self.capacity(name) // n for name, n in units.items())
            bounds.append((0, min(offer[0].get("copies", 1), fitting)))
        matrix = np.zeros((len(index), len(offers)))
        for at, units in entries.items():
            matrix[at] = units
        limits = [self.capacity(name) for name in index]
        return -linprog(-np.array(weights, dtype=float), matrix, limits, bounds=bounds).fun

    def _configuration_lp(self):
        """With every bundle written out."""
        units = sorted(
            {(r["uses"][0], n) for r in self.rows for n in range(self.capacity(r["uses"][0]))}
        )
        bundles = []
        for player, owner in enumerate(self.owners):
            value = {row["uses"][0]: row["weight"] for row in self.rows if row["owner"] == owner}
            own = [n for n, (item, _) in enumerate(units) if item in value]
            for size in range(len(own) + 1):
                for items in combinations(own, size):
                    bundles.append((sum(value[units[n][0]] for n in items), player, items))

        def feasible(target):
            columns = [bundle for bundle in bundles if bundle[0] >= target]
            matrix = np.zeros((len(self.owners) + len(units), len(columns)))
            for column, (_, player, items) in enumerate(columns):
                matrix[[player, *(len(self.owners) + n for n in items)], column] = 1
            served = -linprog(-np.ones(len(columns)), matrix, np.ones(len(matrix))).fun
            return served > len(self.owners) - 1e-7

        targets = sorted({value for value, _, _ in bundles})
        low, high = 0, len(targets) - 1
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if feasible(targets[middle]) else (low, middle - 1)
        return targets[low]


def random_case(kind, seed, size):
    """About `size` rows. The seed also decides which optional features are in use."""
    rng = random.Random(f"{kind} {seed} {size}")
    resources = [f"r{n}" for n in range(max(3, size // rng.choice([2, 3])))]
    owners = [f"o{n}" for n in range(max(2, size // rng.choice([3, 4])))]
    scale = rng.choice([1, 1, 0.01, 10**9])

    def weight():
        return rng.choice([1, 1, rng.randint(0, 9), rng.randint(1, 100)]) * scale

    def bundle(most=3):
        return sorted(rng.sample(resources, rng.randint(1, most)))

    def supplies(names, *choices):
        return {name: rng.choice(choices) for name in names} if rng.random() < 0.6 else {}

    pairs = rng.sample(list(product(owners, resources)), min(size, len(owners) * len(resources)))
    rows = [{"owner": owner, "uses": [used], "weight": weight()} for owner, used in pairs]
    if kind == "assignment":
        return Case(kind, rows, supplies(owners + resources, 0, 1, 2, 2, 3, 50))
    if kind == "sharing":
        values = {
            item: rng.choice([1, rng.randint(1, 9), rng.randint(1, 40)]) for item in resources
        }
        rows = [row | {"weight": values[row["uses"][0]]} for row in rows]
        return Case(kind, rows, supplies(resources, 1, 1, 2) if size < 20 else {})
    if kind == "simultaneous":
        groups = [f"g{n}" for n in range(rng.randint(1, 5))]
        own = {o: rng.sample(groups, rng.randint(1, min(3, len(groups)))) for o in owners}
        return Case(kind, [row | {"groups": own[row["owner"]]} for row in rows])
    if kind == "offers":
        rows, mixed = [], rng.random() < 0.5
        for n in range(size * 2 // 3):
            chances = [0.3, 0.45] if mixed and rng.random() < 0.5 else [rng.choice([0.1, 0.5, 0.9])]
            for p in chances:
                row = {"name": f"n{n}", "outcome": str(p), "probability": p}
                rows.append(row | {"uses": bundle(), "weight": weight()})
        used = sorted({name for row in rows for name in row["uses"]})
        patience = supplies(used, 1, 2) if seed % 3 == 0 else {}
        return Case(kind, rows, supplies(used, 1, 2) if seed % 2 else {}, patience)
    rows = [{"name": f"n{n}", "uses": bundle(), "weight": weight()} for n in range(size)]
    if kind in ("coverage", "portions"):
        return Case(kind, [row | {"owner": rng.choice(owners)} for row in rows])
    extras = {"owner": owners, "colour": ["c0", "c1", ""], "demand": [1, 2, 3, 5], "copies": [1, 2]}
    for bit, (column, choices) in enumerate(extras.items()):
        if seed >> bit & 1 and (column != "demand" or seed % 3 == 0):
            rows = [row | {column: rng.choice(choices)} for row in rows]
    most = 7 if "demand" in rows[0] else 3
    return Case(kind, rows, supplies([*owners, *resources, "c0", "c1"], 0, 1, 2, most, most))


def numbered(case):
    """A case as its solvers get it."""
    return convert(lotwise.read_problem(case.document), case.kind).problem


def settings(**changes):
    return lotwise.Settings(rng=np.random.default_rng(0), **changes)


def near_ties(seed, digits):
    """Weights of 1 beside near-ties at 10^digits."""
    rng = random.Random(seed)
    size = rng.randint(4, 8)
    edges = [rng.sample(range(size), rng.randint(2, 3)) for _ in range(rng.randint(4, 12))]
    weights = [rng.choice([0, 10**digits, 10 ** rng.randint(0, digits)]) for _ in edges]
    weights = [weight + rng.randint(0, 5) for weight in weights]
    return edges, weights, [rng.choice([1, 1, 2]) for _ in range(size)]
