"""The buyer's premium and the tax, which bidders are told before they bid."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, cast, get_args

from auctions.files.findings import CellError, Findings
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.setup import fields
from auctions.storage.tables import Auction
from mechanisms.model.money import Unit
from mechanisms.wording.quoting import quote

Taxed = Literal["both", "price", "premium"]
_PERCENT = re.compile(r"([0-9]{1,3}(?:[.,][0-9]{1,4})?|[.,][0-9]{1,4})\s*%?")


@dataclass(frozen=True)
class Sums:
    """`total` is exactly `price + premium + tax`. The tax is on `taxed`."""

    price: Decimal
    premium: Decimal
    taxed: Decimal
    tax: Decimal
    total: Decimal


@dataclass(frozen=True)
class Charges:
    """Both are in percent."""

    premium: Decimal = Decimal(0)
    tax: Decimal = Decimal(0)
    tax_on: Taxed = "both"

    def __bool__(self) -> bool:
        return bool(self.premium or self.tax)

    def on(self, price: Decimal | int, unit: Unit) -> Sums:
        """Each charge is rounded once, with a half going up, as is usual on invoices.

        >>> Charges(Decimal("12.5"), Decimal(20)).on(Decimal("10.60"), Unit(2)).total
        Decimal('14.32')
        """
        net = unit.count(Decimal(price))
        premium = _share(net, self.premium)
        taxed = {"both": net + premium, "price": net, "premium": premium}[self.tax_on]
        tax = _share(taxed, self.tax)
        return Sums(*map(unit.amount, (net, premium, taxed, tax, net + premium + tax)))


def charges_of(auction: Auction) -> Charges:
    """A procurement has no premium, even if its draft had one while it was a sale."""
    if auction.rules.procurement:
        return Charges(tax=auction.tax)
    return Charges(auction.premium, auction.tax, cast(Taxed, auction.tax_on))


def announced_charges(access: BidderAccess) -> Charges:
    """As a bidder may see them: not while they can still change."""
    require(access.auction, "see the charges", *ANNOUNCED)
    return charges_of(access.auction)


def read_charges(auction: Auction, typed: Mapping[str, str], findings: Findings) -> Charges:
    """From the fields `premium`, `tax` and `tax_on`. One that is left out stays as it is."""
    now = charges_of(auction)
    premium, tax = (
        fields.read(findings, name, _percent, typed.get(name, f"{getattr(now, name):f}"))
        for name in ("premium", "tax")
    )
    tax_on = typed.get("tax_on", now.tax_on)
    if tax_on not in get_args(Taxed):
        findings.problem("tax_on", f"choose one of {', '.join(get_args(Taxed))}.")
    elif premium and auction.rules.procurement:
        findings.problem("premium", "in a procurement the winners are paid, so there is none.")
    elif tax and premium == 0 and tax_on == "premium":
        findings.problem("tax_on", "there is no premium to tax.")
    return Charges(premium or Decimal(0), tax or Decimal(0), cast(Taxed, tax_on))


def set_charges(access: OrganiserAccess, charges: Charges) -> None:
    """They freeze as the auction opens."""
    auction = access.auction
    if charges != charges_of(auction):
        require(auction, "change the premium or the tax", "draft", now=access.now)
        auction.premium, auction.tax, auction.tax_on = charges.premium, charges.tax, charges.tax_on


def _percent(text: str) -> Decimal:
    found = _PERCENT.fullmatch(text.strip() or "0")
    if not found or (percent := Decimal(found[1].replace(",", "."))) > 100:
        raise CellError(f"{quote(text)} is not a percentage from 0 to 100, with up to 4 decimals.")
    return Decimal(f"{percent.normalize():f}")


def _share(units: int, percent: Decimal) -> int:
    numerator, denominator = percent.as_integer_ratio()
    return (units * numerator + 50 * denominator) // (100 * denominator)
