"""Reading a problem from a file, rows, a matrix or a bid book, with its capacities."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np
from scipy import sparse

from auctions.files.bids.reader import is_file, read_book
from auctions.files.findings import Findings
from auctions.files.loading import File, Upload, load
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.headers import LOTS
from auctions.files.tables.table import Table
from auctions.files.tables.vocabulary import heading_key
from auctions.problems.instance import Instance, Option, Role
from auctions.problems.reading import documents, matrices
from auctions.problems.reading.capacities import Limit, read_limits, with_limits, with_numbers
from auctions.problems.reading.columns import CAPACITIES
from auctions.problems.reading.option_table import read_options
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules, spans_categories
from mechanisms.wording.quoting import quote


def read_problem(
    problem: Any,
    capacities: Any = None,
    *,
    owner_capacity: Any = None,
    weights: Any = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read a table, a JSON file or a bid file; or take rows, a sparse matrix or a `BidBook`.

    `capacities` is a file, rows or a mapping from names; or, for the resources, one number or an
    array. `owner_capacity` is the same for the owners. With `weights`, a matrix is an incidence
    matrix. Raises `InputError`, whose `problems` list every bad row.

    >>> read_problem([("ann", "paper 1", 5), ("ann", "paper 2", 3)], owner_capacity=2)
    <Instance: 2 options, 1 owner, 2 resources>
    """
    if decimal not in (None, "point", "comma"):
        raise InputError.at("--decimal", f'{quote(decimal)} is neither "point" nor "comma".')
    reading = _Reading(decimal, encoding)
    capacities = load(capacities) if is_file(capacities) else capacities
    try:
        instance, capacities = reading.options(problem, capacities, weights)
        instance = reading.limited(instance, capacities, None, "--capacity")
        instance = reading.limited(instance, owner_capacity, "owner", "--owner-capacity")
    except InputError as error:
        raise InputError(*dict.fromkeys([*reading.findings.problems, *error.problems])) from None
    reading.findings.raise_problems()
    warnings = dict.fromkeys([*instance.warnings, *reading.findings.warnings])
    return replace(instance, warnings=tuple(warnings))


def read_with_all(
    file: File,
    tables: Iterable[File],
    capacity: int | None,
    owner_capacity: int | None,
    decimal: DecimalMark | None,
    encoding: str | None = None,
) -> Instance:
    """A problem with any number of tables of capacities, and then those for everything else."""
    problem: object = file
    for given in (*tables, capacity):
        problem = read_problem(problem, given, decimal=decimal, encoding=encoding)
    return read_problem(problem, owner_capacity=owner_capacity)


def from_book(book: BidBook, source: str = "bids") -> Instance:
    """Bidders are the owners, and a bid's weight is what it offers above the reserves."""
    options = [_option(book, bid) for bid in book.bids if book.can_win(bid)]
    if not options:
        raise InputError.at(source, "no bid is above zero and meets its reserve.")
    instance = Instance.of(source, options, (lot.name for lot in book.lots))
    if any(lot.supply != 1 or lot.reserve for lot in book.lots):
        supplies = [Limit(source, "resource", lot.name, lot.supply) for lot in book.lots]
        instance = with_limits(instance, supplies, Findings())
    caps = [Limit(source, "colour", category, cap) for category, cap in book.caps.items()]
    return replace(with_limits(instance, caps, Findings()), warnings=book.warnings)


def _option(book: BidBook, bid: Bid) -> Option:
    units, categories = Counter(bid.lots), book.capped_categories(bid.lots)
    if len(categories) > 1:
        raise InputError.at(bid.place, spans_categories(categories))
    if len(set(units.values())) > 1:
        raise InputError.at(bid.place, "the solvers need as many units of each lot in a bundle.")
    return Option(
        f"{bid.bidder} ({bid.group})" if bid.group else bid.bidder,
        tuple(units),
        float(book.unit.amount(book.net_units(bid.lots, bid.amount))),
        colour=min(categories, default=""),
        demand=max(units.values()),
    )


class _Reading:
    def __init__(self, decimal: DecimalMark | None, encoding: str | None) -> None:
        self.decimal, self.encoding, self.findings = decimal, encoding, Findings()

    def options(self, problem: Any, capacities: Any, weights: Any) -> tuple[Instance, Any]:
        """The problem, and the capacities unless it has taken them in as a table of lots."""
        if sparse.issparse(problem) or isinstance(problem, np.ndarray):
            if weights is None:
                return matrices.from_weights(problem), capacities
            return matrices.from_incidence(problem, weights), capacities
        if weights is not None:
            raise InputError.at("weights", "they go only with an incidence matrix.")
        if isinstance(problem, Instance):
            return problem, capacities
        if isinstance(problem, BidBook):
            return from_book(problem), capacities
        if is_file(problem):
            problem = load(problem)
            document = documents.read_document(problem, self.encoding, self.findings)
        else:
            document = documents.from_python(problem, "options", self.findings)
        if document.options and not self._are_lots(capacities, "reserve"):
            instance = read_options(document.options, self.decimal, self.findings)
            return self._with_tables(instance, document.capacities, None), capacities
        lots = capacities if self._are_lots(capacities, "lot") else None
        if isinstance(problem, Mapping):
            problem, lots = problem.get("bids", ()), lots or problem.get("lots")
        book = read_book(problem, lots, Rules(), decimal=self.decimal, encoding=self.encoding)
        name = problem.name if isinstance(problem, Upload) else "bids"
        return from_book(book, name), None if lots is capacities else capacities

    def limited(self, instance: Instance, given: Any, role: Role | None, flag: str) -> Instance:
        if given is None:
            return instance
        is_list = isinstance(given, list | tuple) and all(isinstance(n, Number) for n in given)
        if is_list or isinstance(given, Number | np.ndarray):
            return with_numbers(instance, role or "resource", given, flag)
        return self._with_tables(instance, self._tables(given, self.findings), role)

    def _tables(self, given: Any, findings: Findings) -> list[Table]:
        if is_file(given):
            return documents.read_capacity_tables(load(given), self.encoding, findings)
        return [documents.capacity_table(given, "capacities", findings)]

    def _with_tables(self, instance: Instance, tables: list[Table], role: Role | None) -> Instance:
        found = [row for table in tables for row in read_limits(table, self.decimal, self.findings)]
        found = [row._replace(role=role or row.role) for row in found]
        return with_limits(instance, found, self.findings)

    def _are_lots(self, capacities: Any, role: str) -> bool:
        """Whether a file is an auction's table of lots, with a column plainly for this role."""
        if not isinstance(capacities, Upload):
            return False
        plain = {role, *LOTS.synonyms[role][0].split()}
        return any(
            plain & set(map(heading_key, table.columns))
            and not CAPACITIES.matches(table.columns).keys() & {"patience", "type"}
            for table in self._tables(capacities, Findings())
        )
