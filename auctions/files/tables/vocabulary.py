"""What the words in headings and cells mean. Every reader asks here, so that all agree.

A `Layout` says which column plays which role in one kind of table. This says what a column is
about whatever the table: which way its numbers run, or that it states a rule.
"""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from auctions.files.tables.currencies import is_currency
from auctions.files.tables.table import Cell


class Meaning(Enum):
    """What a column is about. Where a heading has words of two, the earlier one holds."""

    EXCLUDES = auto()
    """A yes rules the row out: a conflict, a withdrawal."""
    ALLOWS = auto()
    """A no rules the row out."""
    STATUS = auto()
    """Its words say whether the row stands."""
    REMARK = auto()
    ID = auto()
    RANK = auto()
    """1 is the best."""
    COST = auto()
    """Lower is better."""
    PREFERENCE = auto()
    """Some count it from the best, and some up to the best."""
    GAIN = auto()
    """Higher is better."""
    PRICE = auto()
    """Higher is better from a buyer, and lower from a supplier."""
    LIMIT = auto()
    """It bounds or forces what may be chosen."""
    QUANTITY = auto()
    TOTAL = auto()
    """Worked out from the other columns."""
    SUPPLIER = auto()
    """It names people who are paid."""

    @property
    def is_rule(self) -> bool:
        """Whether leaving such a column out could let something win that must not."""
        return self in (Meaning.EXCLUDES, Meaning.ALLOWS, Meaning.STATUS, Meaning.LIMIT)


WORDS = {
    Meaning.EXCLUDES: (
        "conflict conflicts conflicted coi withdrawn withdraw withdrawal retracted cancelled "
        "canceled void voided deleted removed rejected disqualified excluded exclude forbidden "
        "banned blocked barred veto vetoed recused invalid ineligible unavailable inactive "
        "superseded revoked expired noncompliant incompatible infeasible excludes rescinded "
        "debarred suspended disabled nonresponsive unqualified ignore zuruckgezogen storniert "
        "ungultig retire retiree annule annulee retirado retirada anulado anulada"
    ),
    Meaning.ALLOWS: (
        "valid active allowed permitted qualified compliant approved confirmed feasible compatible "
        "enabled include included eligible available responsive prequalified admissible gultig "
        "valide valido"
    ),
    Meaning.STATUS: "status statut estado stato",
    Meaning.REMARK: (
        "note notes comment comments remark remarks description details title email phone address "
        "date timestamp submitted url bemerkung kommentar commentaire"
    ),
    Meaning.ID: "id ref reference",
    Meaning.RANK: "rank ranks ranking choice choices rang",
    Meaning.COST: (
        "cost costs ask asks asking quote quotes quoted quotation rate rates fee fees fare tariff "
        "expense expenses distance km miles mileage time duration minutes hours days delay latency "
        "penalty loss regret error effort dissatisfaction kosten cout couts costo coste custo"
    ),
    Meaning.PREFERENCE: "preference preferences pref priority",
    Meaning.GAIN: (
        "score scores points profit utility benefit affinity revenue value worth valuation rating "
        "similarity expertise relevance satisfaction saving savings gain stars"
    ),
    Meaning.PRICE: (
        "price prices amount bid bids offer betrag gebot preis montant prix offre importe precio "
        "oferta importo prezzo offerta bedrag prijs bod valor preco"
    ),
    Meaning.LIMIT: (
        "max maximum min minimum cap limit budget capacity quota must mandatory required requires "
        "forced fixed locked exclusive xor depends require force limits moq"
    ),
    Meaning.QUANTITY: (
        "quantity qty units count copies volume volumes loads shipments demand anzahl menge "
        "quantite cantidad quantita aantal"
    ),
    Meaning.TOTAL: (
        "total totals grandtotal subtotal sum average avg mean median summe gesamt totale totaal"
    ),
    Meaning.SUPPLIER: (
        "supplier suppliers vendor vendors contractor carrier carriers haulier provider seller "
        "tenderer lieferant fournisseur proveedor fornitore leverancier contractors subcontractor "
        "hauliers providers sellers tenderers forwarder anbieter spediteur transporteur"
    ),
}
_MEANINGS = {word: meaning for meaning, words in WORDS.items() for word in words.split()}
_WEAK_WORDS = {
    Meaning.COST: (
        "spend charge charges wage wages salary lateness tardiness waste emissions co2 risk travel "
        "commute wait waiting seconds mins hrs metres meters kilometres kilometers dist detour "
        "makespan disutility mismatch unhappiness entfernung dauer distancia"
    ),
    Meaning.RANK: "ranked position place placing",
    Meaning.PREFERENCE: "order prioritat priorite prioridad priorita praferenz",
    Meaning.QUANTITY: "truckloads containers pallets pieces trips tons tonnes teu",
    Meaning.GAIN: (
        "fit match suitability quality happiness compatibility interest willingness saved punkte "
        "puntos punti"
    ),
    Meaning.TOTAL: "overall best lowest highest cheapest stdev stddev variance spread",
    Meaning.LIMIT: "needed",
}
"""These may hint at what a weight is. In a table of bids they are as often just facts or names."""
_WEAK_MEANINGS = {word: meaning for meaning, words in _WEAK_WORDS.items() for word in words.split()}


def word_set(text: str) -> frozenset[str]:
    """The words of a text, to look others up in."""
    return frozenset(text.split())


ASKING = word_set(
    "cost costs ask asks asking quote quotes quoted quotation rate rates tariff kosten cout couts "
    "costo coste custo"
)
"""The costs that are money, and so can be a supplier's bid."""
BUYERS = word_set("buyer buyers purchaser customer kaufer acheteur comprador")
LOT_KINDS = word_set(
    "lane lanes route routes band bands tract tracts parcel parcels block blocks licence licences "
    "license licenses slot slots plot plots stall stalls product sku part material article "
    "lineitem contract contracts service"
)
"""What trades call their lots."""
VOLUMES = word_set("volume volumes vol loads truckloads shipments trips demand usage")
"""How large a lot is that goes to one bidder whole."""
MEASURES = word_set(
    "acre acres acreage hectare hectares ha mile miles mileage km kg lb lbs ton tons tonne tonnes "
    "tonnage pallet pallets container containers teu litre litres liter liters gallon gallons "
    "mw mwh kwh mhz sqm sqft m2 m3 hour hours"
)
"""What a price may be given per, other than a unit."""
_ONE_UNIT = word_set("unit each ea item piece pc lot licence license block slot stuck unite")
_ONE_LOAD = word_set("load truckload truck shipment trip")
_PERIODS = word_set("year yr annum month mo week day night season bundle package")
_WHOLE = word_set(
    "total amount sum extended value valuation lump paid payment budget betrag gesamt"
)
_NEGATIONS = word_set("not non no")

_YES = frozenset(["1", "1.0", "x", "y", "yes", "true", "ja", "oui", "si", "wahr", "vrai", "✓", "✔"])
_NO = frozenset(["0", "0.0", "n", "no", "false", "nein", "non", "falsch", "faux", "none", "-"])
_NO_BID = frozenset(
    [
        "nobid",
        "noquote",
        "nooffer",
        "nb",
        "nq",
        "na",
        "declined",
        "notquoted",
        "notbid",
        "keinangebot",
        "noresponse",
        "noprice",
        "norate",
        "didnotbid",
        "dnb",
        "notoffered",
        "notbidding",
        "notavailable",
        "notapplicable",
        "decline",
        "pass",
        "none",
        "withdrawn",
    ]
)


def heading_words(heading: str) -> list[str]:
    """A heading's words, without case, accents or unit: `bidPrice (€)` has `bid` and `price`."""
    plain = re.sub(r"[(\[].*[)\]]", "", unicodedata.normalize("NFKD", heading[:100]))
    words = re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))
    if len(words) > 1 and is_currency(words[-1].upper()):
        words = words[:-2] if words[-2].casefold() == "in" else words[:-1]
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", " ".join(words)).casefold().split()


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """A heading's words run together: `Bid Price (€)` is `bidprice`."""
    return "".join(heading_words(heading))


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    """What a column is about, if any of its words tells.

    >>> [meaning_of(h).name for h in ("Total cost (EUR)", "Bid status", "Total")]
    ['COST', 'STATUS', 'TOTAL']
    """
    words = heading_words(heading)
    found = {_MEANINGS.get(word) for word in (heading_key(heading), *words)}
    meaning = next((meaning for meaning in Meaning if meaning in found), None)
    if meaning in (Meaning.EXCLUDES, Meaning.ALLOWS) and not _NEGATIONS.isdisjoint(words[:-1]):
        return Meaning.ALLOWS if meaning is Meaning.EXCLUDES else Meaning.EXCLUDES
    return meaning


def likely_meaning(heading: str) -> Meaning | None:
    """The same, or else what a weaker word hints at."""
    hints = (_WEAK_MEANINGS.get(word) for word in heading_words(heading))
    return meaning_of(heading) or next(filter(None, hints), None)


def all_words(heading: str) -> list[str]:
    """A heading's words with those in its brackets, and `per` for a slash."""
    return heading_words(re.sub(r"[()\[\]]", " ", heading[:100]).replace("/", " per "))


@lru_cache(maxsize=4096)
def priced_per(heading: str) -> str | None:
    """What a price is for: a `unit`, a `load`, a measure, or the `whole`, if its heading says.

    >>> [priced_per(h) for h in ("Unit price", "Rate", "Bid ($/acre)", "Total cost", "Price")]
    ['unit', 'load', 'acre', 'whole', None]
    """
    words = all_words(heading)
    per = words[words.index("per") + 1] if "per" in words[:-1] else ""
    if per in _ONE_UNIT or {"unit", "each", "unitprice", "stuckpreis", "unitaire"} & set(words):
        return "unit"
    if per and per not in _PERIODS:
        return "load" if per in _ONE_LOAD else per
    if not _WHOLE.isdisjoint(words):
        return "whole"
    return "load" if {"rate", "rates", "tariff"} & set(words) else None


def yes_or_no(cell: Cell) -> bool | None:
    """What a cell answers, if it is a plain yes or no."""
    text = str(cell).strip().casefold()
    return True if text in _YES else False if text in _NO else None


def is_no_bid(cell: Cell) -> bool:
    """Whether a cell says, in place of an amount, that there is none: `no bid`, `N/A`, a dash."""
    if not isinstance(cell, str) or len(cell) > 20:
        return False
    return (
        cell.strip() in ("-", "–", "—", "--") or re.sub(r"[^\w#]|_", "", cell).casefold() in _NO_BID
    )
