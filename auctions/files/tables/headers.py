"""Which row is the header, and which column is which, under the names that people use."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice

from auctions.files import limits
from auctions.files.tables.names import tidy
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import (
    ASKING,
    BUYERS,
    LOT_KINDS,
    WORDS,
    Meaning,
    heading_key,
    heading_words,
    meaning_of,
    word_set,
)
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

ROWS_SEARCHED = 100
"""How far below the top the header may be."""


@dataclass(frozen=True)
class Layout:
    """A kind of table. For each role: its own name, then clear synonyms, then vague ones."""

    synonyms: Mapping[str, tuple[str, ...]]
    required: tuple[str, ...]
    phrases: Mapping[str, Callable[[str], bool]] = field(default_factory=dict)
    """For a role that no synonym finds: whether a heading's words describe it."""

    def matches(self, columns: Sequence[Cell]) -> dict[str, list[int]]:
        """For each role that is present, the columns that have the best claim to it."""
        keys = [heading_key(column) if isinstance(column, str) else "" for column in columns]
        found = {}
        for role, synonyms in self.synonyms.items():
            for names in map(str.split, (role, *synonyms)):
                if columns_named := [index for index, key in enumerate(keys) if key in names]:
                    found[role] = columns_named
                    break
        for role, describes in self.phrases.items():
            if role not in found:
                worded = (i for i, key in enumerate(keys) if key.isalpha() or "per" in key)
                described = [index for index in worded if describes(str(columns[index]))]
                taken = {index for indices in found.values() for index in indices}
                if described:
                    found[role] = [index for index in described if index not in taken] or described
        return found

    def fit(self, columns: Sequence[Cell]) -> tuple[bool, int]:
        """How well a row would do as the header: all required roles first, then most roles."""
        found = self.matches(columns)
        return all(role in found for role in self.required), len(found)

    def roles(self, table: Table) -> dict[str, int]:
        """Each role's column. A missing required one, or a doubt between two, is an error."""
        found = self.matches(table.columns)
        if missing := [role for role in self.required if role not in found]:
            seen = ", ".join(quote(column) for column in table.columns[:12])
            raise InputError.at(
                table.source,
                f"no column is named {' or '.join(map(quote, missing))}. Expected a header such as "
                f"{','.join(self.synonyms)}, and found {seen or 'none'}.",
            )
        for role, columns in found.items():
            if len(columns) > 1:
                rivals = " and ".join(quote(table.columns[column]) for column in columns[:5])
                raise InputError.at(
                    table.source,
                    f"the columns {rivals} could each be the {role}. Name just one {quote(role)}.",
                )
        return {role: columns[0] for role, columns in found.items()}


class _ListOrGrid(Layout):
    """Bids, which may also come as a grid. Its header is mostly names, and has no amount."""

    def fit(self, columns: Sequence[Cell]) -> tuple[bool, int]:
        """Short of a full header, several names count for more than a label in a title does."""
        complete, roles = super().fit(columns)
        if complete:
            return complete, roles
        texts = (cell for cell in columns if isinstance(cell, str) and _WORDED.match(cell))
        names = islice(filter(_may_be_a_name, islice(texts, ROWS_SEARCHED)), 2)
        return False, roles + 2 * (len([*names]) == 2)


@lru_cache(maxsize=4096)
def _may_be_a_name(heading: str) -> bool:
    is_known = any(layout.matches([heading]) for layout in (BIDS, LOTS, LOT_TERMS))
    return not is_known and meaning_of(heading) is not Meaning.REMARK


def _phrase(nouns: Iterable[str], beside: str) -> Callable[[str], bool]:
    """A test for a heading of one of these nouns, and otherwise only of the words `beside`."""
    wanted = frozenset(nouns)
    allowed = wanted | word_set(beside)

    @lru_cache(maxsize=4096)
    def describes(heading: str) -> bool:
        words = heading_words(re.split(r"(?i)/|(?<![a-z])per(?![a-z])", heading[:100])[0])
        return "".join(words) in wanted or (allowed >= set(words) and bool(wanted & set(words)))

    return describes


_WORDED = re.compile(r"\s*[^\W\d]")
_LABEL = "name names id ids no nr number code ref"

names_bidders = _phrase(
    ["bidder", "company", *BUYERS, *WORDS[Meaning.SUPPLIER].split()], f"{_LABEL} bidding freight"
)
names_lots = _phrase(["lot", "lots", "item", "items", *LOT_KINDS], f"{_LABEL} line")
names_money = _phrase(
    [*ASKING, *WORDS[Meaning.PRICE].split(), "unitprice", "wtp", "willingness"],
    "total unit each extended net offered tender tendered package bundle lump sum all in freight "
    "linehaul flat annual final your our to pay",
)

_MONEY = "price bid rate cost amount unit total each"
_names_reserve = _phrase(["reserve", "reservation", "upset"], _MONEY)
_names_ceiling = _phrase(["ceiling", "ceilings", "budget"], _MONEY)


def _bound(adjectives: str) -> Callable[[str], bool]:
    """A test for one of these words with a word for money, as in `Max rate per load`."""
    bounded = _phrase(adjectives.split(), f"{_MONEY} acceptable")
    return lambda heading: bounded(heading) and meaning_of(heading.partition(" ")[2]) in _PAID


_PAID = (Meaning.PRICE, Meaning.COST)
_names_least_bid = _bound("min minimum opening starting start floor")
_names_most_paid = _bound("max maximum")

QUANTITY = "quantity qty units count copies anzahl menge quantite cantidad quantita aantal"

TOTALS = "total totals grandtotal sum summe gesamt totale totaal"

BIDS = _ListOrGrid(
    {
        "bidder": (
            "biddername bidders buyer participant bieter encherisseur postor licitante offerente "
            "bieder",
            "bidderid name company firm team agent player customer user who carrier airline",
            "supplier vendor contractor",
        ),
        "lots": (
            "bundle bundles items goods package lose lotes lotti kavels articles",
            "lot item good lotids lotnames itemids products combination los artikel",
        ),
        "amount": (
            "bid price bidamount bidprice bidvalue offer offerprice betrag gebot preis montant "
            "prix offre importe precio oferta importo prezzo offerta bedrag prijs bod valor preco",
            "value valuation total totalprice sum maxbid",
            "ask askingprice quote",
            "totalcost totalamount totalbid extendedprice extendedcost",
        ),
    },
    required=("bidder", "amount"),
    phrases={"bidder": names_bidders, "lots": names_lots, "amount": names_money},
)

SHEET = Layout(
    {role: BIDS.synonyms[role] for role in ("lots", "amount")},
    required=("amount",),
    phrases={"lots": names_lots, "amount": names_money},
)
"""One bidder's bids, which need no column for the bidder."""

WINNERS = Layout(
    {
        "bidder": (f"winner winners {BIDS.synonyms['bidder'][0]}", BIDS.synonyms["bidder"][1]),
        "lots": (f"won awarded allocation {BIDS.synonyms['lots'][0]}", BIDS.synonyms["lots"][1]),
        "price": (
            "paid pays payment charged pricepaid finalprice preis prix precio prezzo prijs preco",
            "amount cost owes total betrag montant importe",
        ),
    },
    required=("bidder", "lots", "price"),
    phrases={"bidder": names_bidders, "lots": names_lots},
)

LOTS = Layout(
    {
        "lot": ("lots lotname item items good goods los lote lotto kavel", "name lotid itemid id"),
        "supply": (f"{QUANTITY} capacity stock", "available seats", "lotsavailable numberoflots"),
        "reserve": (
            "reserves reserveprice minimum minimumbid minimumprice minbid minprice floor "
            "floorprice startingbid startingprice mindestpreis mindestgebot prixdereserve reserva",
            "price",
        ),
        "description": ("details about beschreibung descripcion", "note notes comment"),
    },
    required=("lot",),
    phrases={
        "supply": _phrase(
            ["supply", "quantity", "qty", "units", "blocks", "licences", "licenses"],
            "available offered required needed wanted total number no of",
        ),
        "reserve": lambda heading: _names_reserve(heading) or _names_least_bid(heading),
        "lot": names_lots,
    },
)

GROUPS = Layout({"group": ("xorgroup orgroup xor groups",)}, required=())
"""A further column of bids, which is read only under OR-groups."""

LOT_TERMS = Layout(
    {
        "category": ("capgroup", "group"),
        "cap": ("categorycap groupcap",),
        "ceiling": ("ceilingprice maximumprice maxprice budget", "pricecap"),
    },
    required=(),
    phrases={"ceiling": lambda heading: _names_ceiling(heading) or _names_most_paid(heading)},
)
"""Further columns of lots, for the richer rules."""


def best_header(rows: Iterable[Row], layout: Layout) -> Row | None:
    """The first of the top rows that fits best as a header."""
    top = islice((row for row in rows if not _is_filler(row)), ROWS_SEARCHED)
    return max(top, key=lambda row: layout.fit(row.cells), default=None)


def below_header(
    source: str, rows: Sequence[Row], layout: Layout, separator: str | None = None
) -> Table:
    """The table in a grid, without its title, blank rows, comments or repeats of its header."""
    header = best_header(rows, layout)
    if header is None:
        return Table(source, (), ())
    columns = [tidy(str(cell)) for cell in header.cells]
    while columns and not columns[-1]:
        columns.pop()
    body = [
        row
        for row in rows
        if row.number > header.number and row.cells != header.cells and not _is_filler(row)
    ]
    limits.refuse_beyond(limits.CELLS, len(columns) * len(body), "cells", source)
    return Table(source, columns, body, separator=separator)


_RULE = re.compile(r"\s*:?-{3,}:?\s*")


def _is_filler(row: Row) -> bool:
    """A blank row, a `#` comment, or the rule under a Markdown table's header."""
    filled = (cell for cell in row.cells if not is_blank(cell))
    first = next(filled, None)
    if not isinstance(first, str):
        return first is None
    if first.startswith("#"):
        return next(filled, None) is None
    return bool(_RULE.fullmatch(first)) and all(_RULE.fullmatch(str(cell)) for cell in filled)
