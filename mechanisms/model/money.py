"""Decimal amounts as whole numbers of the currency's unit, so that no sum ever rounds."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Self

_CENTS = 2


@dataclass(frozen=True)
class Unit:
    """The smallest amount that can be charged: `10^-decimals`."""

    decimals: int

    @classmethod
    def finest(cls, amounts: Iterable[Decimal]) -> Self:
        """The unit that holds all these amounts, and cents. Trailing zeros do not count."""
        decimals = _CENTS
        for denominator in {amount.as_integer_ratio()[1] for amount in amounts}:
            while 10**decimals % denominator:
                decimals += 1
        return cls(decimals)

    def count(self, amount: Decimal) -> int:
        """How many units make an amount."""
        numerator, denominator = amount.as_integer_ratio()
        scale: int = 10**self.decimals
        return numerator * scale // denominator

    def amount(self, units: int) -> Decimal:
        """The amount that so many units make."""
        return Decimal(f"{units}e-{self.decimals}")

    def total(self, amounts: Iterable[Decimal]) -> Decimal:
        """An exact sum, whatever the precision of the caller's decimal context."""
        return self.amount(sum(map(self.count, amounts)))

    def approximate(self, units: Fraction) -> float:
        """An amount that need not be whole units, such as a bound or an expectation."""
        return float(units / 10**self.decimals)


@dataclass(frozen=True)
class Currency:
    """An ISO code, with the unit that was fixed for one auction."""

    code: str
    unit: Unit


def round_to_unit(units: Fraction) -> int:
    """Round half to even. The first rounding keeps solver noise from deciding an exact half."""
    return round(round(units, 5))
