"""Which row is the header, and which column is which, under the names that people use."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from auctions.files import limits
from auctions.files.tables.names import tidy
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_key
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

ROWS_SEARCHED = 100
"""How far below the top the header may be."""


@dataclass(frozen=True)
class Layout:
    """A kind of table. For each role: its own name, then clear synonyms, then vague ones."""

    synonyms: Mapping[str, tuple[str, ...]]
    required: tuple[str, ...]

    def matches(self, columns: Sequence[Cell]) -> dict[str, list[int]]:
        """For each role that is present, the columns that have the best claim to it."""
        keys = [heading_key(column) if isinstance(column, str) else "" for column in columns]
        found = {}
        for role, synonyms in self.synonyms.items():
            for names in map(str.split, (role, *synonyms)):
                if columns_named := [index for index, key in enumerate(keys) if key in names]:
                    found[role] = columns_named
                    break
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


QUANTITY = "quantity qty units count copies anzahl menge quantite cantidad quantita aantal"

TOTALS = "total totals grandtotal sum summe gesamt totale totaal"

ASKS = "ask askingprice quote"
"""Headings that only a procurement has."""

BIDS = Layout(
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
            ASKS,
        ),
    },
    required=("bidder", "amount"),
)

SHEET = Layout({role: BIDS.synonyms[role] for role in ("lots", "amount")}, required=("amount",))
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
)

LOTS = Layout(
    {
        "lot": ("lots lotname item items good goods los lote lotto kavel", "name lotid itemid id"),
        "supply": (f"{QUANTITY} capacity stock", "available seats"),
        "reserve": (
            "reserves reserveprice minimum minimumbid minimumprice minbid minprice floor "
            "floorprice startingbid startingprice mindestpreis mindestgebot prixdereserve reserva",
            "price",
        ),
        "description": ("details about beschreibung descripcion", "note notes comment"),
    },
    required=("lot",),
)

GROUPS = Layout({"group": ("xorgroup orgroup xor groups",)}, required=())
"""A further column of bids, which is read only under OR-groups."""

LOT_TERMS = Layout(
    {
        "category": ("capgroup", "group"),
        "cap": ("categorycap groupcap",),
        "ceiling": ("ceilingprice maximumprice maxprice budget",),
    },
    required=(),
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
