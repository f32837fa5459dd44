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
from auctions.problems.instance import LEAST_COST, Instance, Option, Role
from auctions.problems.reading import documents, matrices
from auctions.problems.reading.capacities import Limit, read_limits, with_limits, with_numbers
from auctions.problems.reading.columns import CAPACITIES
from auctions.problems.reading.direction import undecided
from auctions.problems.reading.draft import Hints
from auctions.problems.reading.option_table import read_options
from auctions.problems.reading.preflib import read_preflib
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
    minimise: bool | None = None,
    longest_cycle: int | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read a table, JSON, PrefLib or bid file; or take rows, a sparse matrix or a `BidBook`.

    `capacities` is a file, rows or a mapping from names; or, for the resources, one number or an
    array. `owner_capacity` is the same for the owners. With `weights`, a matrix is an incidence
    matrix. `minimise` says whether lower is better, over whatever the headings say.
    `longest_cycle` is for a kidney pool. Raises `InputError`, whose `problems` list every bad row.

    >>> read_problem([("ann", "paper 1", 5), ("ann", "paper 2", 3)], owner_capacity=2)
    <Instance: 2 options, 1 owner, 2 resources>
    """
    if decimal not in (None, "point", "comma"):
        raise InputError.at("--decimal", f'{quote(decimal)} is neither "point" nor "comma".')
    if minimise not in (None, True, False):
        raise InputError.at("minimise", f"{quote(minimise)} is neither True nor False.")
    reading = _Reading(decimal, encoding, minimise, longest_cycle)
    capacities = load(capacities) if is_file(capacities) else capacities
    try:
        instance, capacities = reading.options(problem, capacities, weights)
        instance = reading.aimed(instance, is_new=instance is not problem)
        instance = reading.limited(instance, capacities, None, "--capacity")
        instance = reading.limited(instance, owner_capacity, "owner", "--owner-capacity")
    except InputError as error:
        raise InputError(*dict.fromkeys([*reading.findings.problems, *error.problems])) from None
    reading.findings.raise_problems()
    warnings = dict.fromkeys([*instance.warnings, *reading.findings.warnings])
    layout = (*instance.layout, *reading.findings.reading)
    return replace(instance, warnings=tuple(warnings), layout=layout)


def read_with_all(
    file: File,
    tables: Iterable[File],
    capacity: int | None,
    owner_capacity: int | None,
    decimal: DecimalMark | None,
    encoding: str | None = None,
    *,
    minimise: bool | None = None,
    longest_cycle: int | None = None,
) -> Instance:
    """A problem with any number of tables of capacities, and then those for everything else."""
    first, *rest = *tables, capacity
    problem = read_problem(
        file,
        first,
        minimise=minimise,
        longest_cycle=longest_cycle,
        decimal=decimal,
        encoding=encoding,
    )
    for given in rest:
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
    worth = "saves on its lots' ceilings" if book.procurement else "offers above its lots' reserves"
    layout = [f"These are bids. Each bidder is an owner, and a bid weighs what it {worth}."]
    if lost := len(book.bids) - len(options):
        layout.append(f"Options left out: {lost:,} that could not win an auction.")
    instance = with_limits(instance, caps, Findings())
    return replace(instance, warnings=book.warnings, layout=(*layout, *book.reading))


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
    def __init__(
        self,
        decimal: DecimalMark | None,
        encoding: str | None,
        minimise: bool | None,
        longest_cycle: int | None,
    ) -> None:
        self.decimal, self.encoding, self.findings = decimal, encoding, Findings()
        self.minimise, self.longest_cycle = minimise, longest_cycle

    def options(self, problem: Any, capacities: Any, weights: Any) -> tuple[Instance, Any]:
        """The problem, and the capacities unless it has taken them in as a table of lots."""
        if sparse.issparse(problem) or isinstance(problem, np.ndarray):
            if weights is None:
                instance = matrices.from_weights(problem, are_costs=bool(self.minimise))
            else:
                instance = matrices.from_incidence(problem, weights)
            return replace(instance, goal=LEAST_COST) if self.minimise else instance, capacities
        if weights is not None:
            raise InputError.at("weights", "they go only with an incidence matrix.")
        if isinstance(problem, Instance):
            return problem, capacities
        if isinstance(problem, BidBook):
            self._check_sale(documents.Document(), "bids")
            return from_book(problem), capacities
        if is_file(problem):
            problem = load(problem)
            document = documents.read_document(problem, self.encoding, self.minimise, self.findings)
        else:
            document = documents.from_python(problem, "options", self.findings)
        name = problem.name if isinstance(problem, Upload) else "bids"
        if (text := document.preflib) is not None:
            instance = read_preflib(text, name, self.minimise, self.longest_cycle, self.findings)
            return instance, capacities
        if document.options and not self._are_lots(capacities, "reserve"):
            hints = Hints(self.decimal, self.minimise, document.title)
            instance = read_options(document.options, hints, self.findings)
            return self._with_tables(instance, document.capacities, None), capacities
        self._check_sale(document, name)
        lots = capacities if self._are_lots(capacities, "lot") else None
        if isinstance(problem, Mapping):
            problem, lots = problem.get("bids", ()), lots or problem.get("lots")
        book = read_book(problem, lots, Rules(), decimal=self.decimal, encoding=self.encoding)
        return from_book(book, name), None if lots is capacities else capacities

    def aimed(self, instance: Instance, *, is_new: bool) -> Instance:
        """Scores that are all below 0 fill first, as costs do, or else nothing would be taken."""
        if self.longest_cycle is not None and not (is_new and instance.is_exchange):
            raise InputError.at("--longest-cycle", "it goes only with a kidney pool's .wmd file.")
        if not is_new and self.minimise not in (None, instance.goal.minimises):
            raise InputError.at("minimise", "an Instance has its direction. Tell read_problem.")
        if is_new and not instance.goal.fills and instance.weights.max() < 0:
            return replace(instance, goal=instance.goal._replace(fills="resources"))
        return instance

    def _check_sale(self, document: documents.Document, source: str) -> None:
        """An auction's own files are read as a sale, in which the highest bids win."""
        if self.minimise or (self.minimise is None and document.asks):
            raise InputError.at(
                source,
                "these are an auction's asks, of which the lowest should win. Clear them as a "
                "procurement; or list them under supplier,lots,cost, with no reserves.",
            )
        if self.minimise is None and document.asks is None:
            raise undecided(source, "it is not clear whether these amounts are bids or asks")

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
