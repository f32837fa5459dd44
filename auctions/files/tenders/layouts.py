"""A tender's tables and their columns, under the names that buyers give them."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from auctions.files.bids.grid_corner import PRICE, label_in
from auctions.files.bids.grid_labels import Label, label_of
from auctions.files.bids.limit_table import LIMITS
from auctions.files.bids.quantities import gives_a_quantity, gives_a_volume
from auctions.files.tables.headers import (
    BIDS,
    LOT_TERMS,
    LOTS,
    Layout,
    names_bidders,
    names_lots,
    names_money,
)
from auctions.files.tables.table import Cell
from auctions.files.tables.vocabulary import (
    ASKING,
    BUYERS,
    LOT_KINDS,
    WORDS,
    Meaning,
    heading_key,
    heading_words,
    is_no_bid,
    priced_per,
    word_set,
)

MOST_HINTS = 20
"""For how many names a near one is looked for, since each is compared with all."""
PAST = word_set("baseline last previous prior current incumbent historic historical old paid ly")
_MONEY = ASKING.union(WORDS[Meaning.PRICE].split())
_CAPACITY = word_set("capacity max maximum available")
_CORNER = 3
"""In a grid's header, the word `lot` or `supplier` counts for as much as so many names."""
_TABLE_WORDS = {
    "rules": word_set("rules rule limits constraints scenarios regeln regles reglas"),
    "discounts": word_set("discounts discount rebates rebate tiers rabatte remises descuentos"),
    "packages": word_set("packages package bundles bundle combinations pakete paquetes"),
    "quotes": _MONEY
    | word_set("offers quotations pricing ratecard grid responses angebote preise"),
    "suppliers": word_set(f"bidders lieferanten fournisseurs {WORDS[Meaning.SUPPLIER]}"),
    "lots": LOT_KINDS | word_set("lots lot items products requirements demand lose lotes"),
}
"""Where a name has words of two, as `Package bids` has, the earlier one holds."""
_OF_ANY_TABLE = word_set("tender rfq rfp table list sheet card data volume business our and the")


def names_quantity(heading: str) -> bool:
    """Whether a heading says how much of a lot is wanted: `Qty`, `Annual loads`."""
    return gives_a_quantity(heading) or gives_a_volume(heading)


def names_capacity(heading: str) -> bool:
    """Whether it says how much of a lot a supplier can take: `Capacity`, `Max loads`."""
    words = heading_words(heading)
    rest = " ".join(word for word in words if word not in _CAPACITY and word != "your")
    is_counted = names_quantity(rest) if rest else "capacity" in words
    return is_counted and not _CAPACITY.isdisjoint(words)


def _names_ceiling(heading: str) -> bool:
    words = heading_words(heading)
    is_bound = "ceiling" in LOT_TERMS.matches([heading]) or words[:1] == ["reserve"]
    return is_bound and "budget" not in words


def _names_baseline(heading: str) -> bool:
    words = heading_words(heading)
    rest = " ".join(word for word in words if word not in PAST and word not in ("year", "s"))
    is_price = names_money(rest) or ("baseline" in words and rest.partition(" ")[0] in ("", "per"))
    return is_price and not PAST.isdisjoint(words) and priced_per(heading) != "whole"


def _names_supplier(heading: str) -> bool:
    return names_bidders(heading) and BUYERS.isdisjoint(heading_words(heading))


def _names_unit_price(heading: str) -> bool:
    return names_money(heading) and priced_per(heading) != "whole"


class _OfNames(Layout):
    """A table that needs just one column, whose title may well read like that column's heading."""

    def fit(self, columns: Sequence[Cell]) -> tuple[bool, int]:
        """A row of several headings comes before one that stands alone."""
        complete, roles = super().fit(columns)
        return complete, roles and 2 * roles + (sum(cell != "" for cell in columns) > 1)


_SUPPLIER = ("suppliers suppliername bidder carrier carriername vendor vendorname",)
_LOT = ("lots lotid lane laneid", LOTS.synonyms["lot"][0])
_BUNDLE = ("lanes items lot lane", "bundle package")

TENDER_LOTS = _OfNames(
    {
        "lot": _LOT,
        "quantity": ("qty supply",),
        "ceiling": (),
        "baseline": (),
        "description": ("beschreibung descripcion",),
    },
    required=("lot",),
    phrases={
        "lot": lambda heading: names_lots(heading) or heading_key(heading) in ("name", "id"),
        "quantity": names_quantity,
        "ceiling": _names_ceiling,
        "baseline": _names_baseline,
    },
)
QUOTES = Layout(
    {"supplier": _SUPPLIER, "lot": _LOT, "price": ("unitprice priceperunit",), "capacity": ()},
    required=("supplier", "lot", "price"),
    phrases={
        "supplier": _names_supplier,
        "lot": names_lots,
        "price": _names_unit_price,
        "capacity": names_capacity,
    },
)
PACKAGES = Layout(
    {
        "supplier": _SUPPLIER,
        "lots": _BUNDLE,
        "ask": ("total totalask totalprice packageprice", *BIDS.synonyms["amount"]),
    },
    required=("supplier", "lots", "ask"),
    phrases={"supplier": _names_supplier, "lots": names_lots, "ask": names_money},
)
DISCOUNTS = Layout(
    {
        "supplier": _SUPPLIER,
        "lots": _BUNDLE,
        "at_least": ("atleast min minimum minlots minlanes minimumlots minimumlanes threshold",),
        "percent": ("percentage percentoff pct discount discountpercent rebate",),
    },
    required=("supplier", "at_least", "percent"),
    phrases={"supplier": _names_supplier, "lots": names_lots},
)
SUPPLIERS = _OfNames(
    {"supplier": (*_SUPPLIER, "company name")},
    required=("supplier",),
    phrases={"supplier": _names_supplier},
)
LAYOUTS = {
    "lots": TENDER_LOTS,
    "quotes": QUOTES,
    "packages": PACKAGES,
    "discounts": DISCOUNTS,
    "suppliers": SUPPLIERS,
    "rules": LIMITS,
}


@dataclass(frozen=True)
class ListOrGrid(Layout):
    """Quotes on these `lots`, which may also come as a grid."""

    lots: Collection[str] = ()

    def fit(self, columns: Sequence[Cell]) -> tuple[bool, int]:
        """Short of a list's header, it is the row with the most names."""
        filled = [cell for cell in columns if cell != "" and not is_no_bid(cell)]
        worded = [cell for cell in filled if isinstance(cell, str) and not PRICE.fullmatch(cell)]
        complete, roles = super().fit(worded)
        if complete or not columns[1:]:
            return complete, roles
        numbered = set(map(label_in, set(filled).difference(worded) if roles else ()))
        return False, _CORNER * roles + len(worded) + sum(name in self.lots for name in numbered)


def list_or_grid(lots: Collection[str]) -> Layout:
    """The layout by which to find the header of quotes."""
    return ListOrGrid(QUOTES.synonyms, QUOTES.required, QUOTES.phrases, lots)


def of_one_supplier(layout: Layout) -> Layout:
    """The same table, with no need to say whose it is."""
    synonyms = {role: names for role, names in layout.synonyms.items() if role != "supplier"}
    phrases = {role: test for role, test in layout.phrases.items() if role != "supplier"}
    return Layout(synonyms, layout.required[1:], phrases)


def table_named(name: str) -> str | None:
    """The table that a sheet or a file of this name holds.

    >>> [table_named(name) for name in ("2. Carrier rates", "LANES", "Old rates")]
    ['quotes', 'lots', None]
    """
    words = {w for w in heading_words(name) if not w.isdigit() and w not in _OF_ANY_TABLE}
    if not words or words.difference(*_TABLE_WORDS.values()):
        return None
    return next(table for table, names in _TABLE_WORDS.items() if words & names)


def misspelling_of(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one nearly is. `Depot 1` is no slip for `Depot 2`."""
    stems = {_stem(other): other for other in known}
    close = get_close_matches(_stem(name), stems, 1, 0.8)
    return stems[close[0]] if close and _stem(name) not in stems else None


def _stem(name: str) -> str:
    return re.sub(r"\d+|[ _]\w$", "", name.casefold())


def is_summary(label: str) -> bool:
    """Whether a row's label makes it a total, an average or the like."""
    return bool(heading_words(label)) and label_of(label, among_lots=True) is Label.FACT
