"""Cells of which a workbook says more than their value. Each is still a number or a text."""

from decimal import Decimal
from typing import Self


class Formatted(Decimal):
    """A number, with the `code` of the format in which its sheet shows it."""

    __slots__ = ("code",)
    code: str


class Money(Formatted):
    """A number whose format shows a currency."""

    __slots__ = ("currency",)
    currency: str

    @classmethod
    def of(cls, amount: Decimal, currency: str) -> Self:
        """An amount, with a currency's mark."""
        money = cls(amount)
        money.currency = currency
        return money


class Percentage(Formatted):
    """A number that is shown in percent: 0.4 for 40%."""

    __slots__ = ()


class NoAmount(str):
    """A cell that must not be taken as a number. `cause` ends a sentence that starts with it."""

    __slots__ = ()
    cause: str


class Moment(NoAmount):
    """A date, a time or a duration."""

    __slots__ = ()
    cause = "is a date or a time. Format the cell as a number, and type the number again."


class Uncalculated(NoAmount):
    """A formula with no result, or with only the zero that its writer put in place of one."""

    __slots__ = ()
    cause = "has no result yet. Open the workbook in a spreadsheet, recalculate it, and save it."


class Merged(NoAmount):
    """A cell that a number is merged over, which could be for each such cell or for them all."""

    __slots__ = ()
    cause = (
        "could be for each of the cells that it spans, or for them all together. Unmerge it, and "
        'give each its own number; a bundle takes one row, with its lots joined by "+".'
    )


UNCALCULATED = Uncalculated("#UNCALCULATED FORMULA")
