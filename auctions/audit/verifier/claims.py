"""A claim, and the ways in which checking it can end."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Status = Literal["passed", "failed", "not_checkable", "noted"]
_MOST_NAMED = 5


@dataclass(frozen=True)
class Claim:
    """`detail` is what was checked, the evidence against, or why nothing could be checked.

    A claim is `noted` if it is untrue, but nobody promised that it would hold. One about money
    that was not checkable says how far it could be `off_by`.
    """

    name: str
    statement: str
    status: Status
    detail: str
    off_by: Decimal | None = None


class FalseClaimError(Exception):
    """Its text is the evidence."""


class NotCheckableError(Exception):
    """Its text is the reason."""

    def __init__(self, reason: str, off_by: Decimal | None = None) -> None:
        super().__init__(reason)
        self.off_by = off_by


def judge(name: str, statement: str, check: Callable[[], str]) -> Claim:
    """Run a check, which returns what it found if the claim holds."""
    try:
        return Claim(name, statement, "passed", check())
    except FalseClaimError as error:
        return Claim(name, statement, "failed", str(error))
    except NotCheckableError as error:
        return Claim(name, statement, "not_checkable", str(error), error.off_by)


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 bid`, `1,200 bids`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some(names: list[str]) -> str:
    """The first few, and how many more."""
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    return ", ".join(names[:_MOST_NAMED]) + more
