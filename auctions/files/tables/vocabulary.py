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
        "superseded revoked expired noncompliant incompatible infeasible zuruckgezogen storniert "
        "ungultig retire annule retirado anulado"
    ),
    Meaning.ALLOWS: (
        "valid active allowed permitted qualified compliant approved confirmed feasible compatible "
        "enabled include included eligible available gultig valide valido"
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
        "forced fixed locked exclusive xor depends"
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
        "tenderer lieferant fournisseur proveedor fornitore leverancier"
    ),
}
_MEANINGS = {word: meaning for meaning, words in WORDS.items() for word in words.split()}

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
    found = {_MEANINGS.get(word) for word in (heading_key(heading), *heading_words(heading))}
    return next((meaning for meaning in Meaning if meaning in found), None)


def yes_or_no(cell: Cell) -> bool | None:
    """What a cell answers, if it is a plain yes or no."""
    text = str(cell).strip().casefold()
    return True if text in _YES else False if text in _NO else None


def is_no_bid(cell: Cell) -> bool:
    """Whether a cell says, in place of an amount, that there is none: `no bid`, `N/A`, a dash."""
    if not isinstance(cell, str) or len(cell) > 20:
        return False
    return cell.strip() in ("-", "–", "—", "--") or re.sub(r"\W", "", cell).casefold() in _NO_BID
