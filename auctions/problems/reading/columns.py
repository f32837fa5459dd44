"""The columns of a problem's tables, under the names that people use, and the numbers in them."""

from collections.abc import Callable
from decimal import Decimal

from auctions.files import limits
from auctions.files.findings import CellError
from auctions.files.tables.amounts import AmountReader, DecimalMark, within_limits
from auctions.files.tables.headers import BIDS, QUANTITY, Layout
from auctions.files.tables.table import Cell, Table, is_blank
from mechanisms.wording.quoting import quote

OWNERS = (
    "bidder player agent reviewer referee student worker employee person advertiser ad donor "
    "variable exam class teacher driver child kid heir customer user buyer left from source u"
)
RESOURCES = (
    "resource resources lots lot items item bundle vertices vertex nodes members pairs paper "
    "course task job slot timeslot room shift project patient recipient gift good goods object "
    "right to target v"
)
COLOURS = "colour color category"

OPTIONS = Layout(
    {
        "owner": (f"{OWNERS} {BIDS.synonyms['bidder'][0]}", "bidderid company firm team row"),
        "uses": (f"{RESOURCES} {BIDS.synonyms['lots'][0]}", "edge column col assignment"),
        "weight": (
            "score points profit utility benefit affinity revenue preference w "
            f"amount {BIDS.synonyms['amount'][0]}",
            "value worth valuation rating",
        ),
        "name": ("option offer", "id label"),
        "wantedby": ("wanted interested eligible owners players agents children", ""),
        "demand": (f"size {QUANTITY.replace('copies', '')}", ""),
        "copies": ("", ""),
        "colour": (COLOURS, ""),
        "probability": ("chance prob likelihood successprobability successrate", "p"),
        "outcome": ("result", ""),
        "groups": ("constraintsets sets cohorts", "group"),
        "capacity": ("supply seats stock", ""),
        "limit": ("ownercapacity maxwins maxload load quota", ""),
    },
    required=("uses",),
)

CAPACITIES = Layout(
    {
        "name": (f"owner {OWNERS} {RESOURCES} {COLOURS}", "id group"),
        "capacity": (f"supply limit max maximum cap seats stock quota load {QUANTITY}", "b"),
        "patience": ("timeout maxoffers", ""),
        "type": ("role kind side", ""),
    },
    required=("name",),
)


class Numbers(AmountReader):
    """A column of numbers. Unlike money, they may have any number of decimals."""

    def __init__(self, table: Table, columns: list[int], decimal: DecimalMark | None) -> None:
        cells = (_without_percent(row.cell(column)) for row in table.rows for column in columns)
        super().__init__(cells, decimal, table.separator)

    def weight(self, cell: Cell) -> float:
        """Any number from 0 up."""
        if is_blank(cell):
            raise CellError("the number is missing.")
        return float(self(cell))

    def probability(self, cell: Cell) -> float:
        """`0.8`, or `80%`."""
        plain = _without_percent(cell)
        chance = self.weight(plain) / (1 if plain == cell else 100)
        if chance > 1:
            raise CellError(f'{quote(cell)} is above 1. Write a probability as 0.8, or as "80%".')
        return chance

    def whole(self, least: int) -> Callable[[Cell], int]:
        """A reader of whole numbers from `least` up."""

        def read(cell: Cell) -> int:
            number = self.weight(cell)
            if number != int(number) or not least <= number <= limits.SUPPLY:
                cause = f"is not a whole number from {least} to {limits.SUPPLY:,}."
                raise CellError(f"{quote(cell)} {cause}")
            return int(number)

        return read

    def _chargeable(self, amount: Decimal) -> Decimal:
        is_fine = amount.is_finite() and 0 <= amount <= 10**limits.AMOUNT_DIGITS
        return abs(amount) if is_fine else within_limits(amount)


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, however it is written."""
    try:
        Numbers(Table("", (), ()), [], "point").weight(cell)
    except CellError:
        return False
    return True


def _without_percent(cell: Cell) -> Cell:
    return cell.strip().removesuffix("%") if isinstance(cell, str) and "%" in cell else cell
