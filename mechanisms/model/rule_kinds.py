"""The kinds of value that a rule can have. Each reads a keyword, a flag and a form alike."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, ClassVar

from mechanisms.model.bidbook import BidBook
from mechanisms.wording.quoting import quote

_LONGEST_NUMBER = 40


@dataclass(frozen=True)
class Count:
    """A whole number from 1 to `most`."""

    most: int
    holds: ClassVar[type] = int

    def parse(self, given: object) -> int:
        """Raises `ValueError` with the cause, as all kinds do."""
        text = "" if isinstance(given, bool) else str(given).strip()
        if not re.fullmatch(r"[0-9]{1,12}", text) or not 1 <= int(text) <= self.most:
            shown = quote(given) if isinstance(given, str) else repr(given)
            raise ValueError(f"{shown} is not a whole number from 1 to {self.most:,}.")
        return int(text)


@dataclass(frozen=True)
class Factor:
    """A number from 1 to `most`, in thousandths."""

    most: int
    holds: ClassVar[type] = Decimal

    def parse(self, given: object) -> Decimal:
        """Either decimal mark will do, since no factor runs to thousands."""
        text = str(given).removesuffix(".0") if isinstance(given, float) else str(given).strip()
        try:
            factor = Decimal(text.replace(",", ".") if len(text) <= _LONGEST_NUMBER else "NaN")
        except InvalidOperation:
            factor = Decimal("NaN")
        if not factor.is_finite() or not 1 <= factor <= self.most or Fraction(factor) * 1000 % 1:
            raise ValueError(
                f"{quote(given)} is not a number from 1 up, with at most three decimals."
            )
        return factor


@dataclass(frozen=True)
class Switch:
    """Off or on. A form calls the second `on`."""

    on: str = "Yes"
    holds: ClassVar[type] = bool

    def parse(self, given: object) -> bool:
        """Text must say which, since "false" is true to Python."""
        if isinstance(given, str) and given.lower() not in ("false", "true"):
            raise ValueError("choose one of false, true.")
        return given.lower() == "true" if isinstance(given, str) else bool(given)


@dataclass(frozen=True)
class Choice:
    """One of a few words. `options` has what a form calls each."""

    options: Mapping[str, str]
    holds: ClassVar[type] = str

    def parse(self, given: object) -> str:
        """Exactly as it is listed."""
        if not isinstance(given, str) or given not in self.options:
            raise ValueError(f"{quote(given)} is not one of {', '.join(self.options)}.")
        return given


@dataclass(frozen=True)
class Name:
    """Of something in a registry, which is left to say whether it has one."""

    holds: ClassVar[type] = str

    def parse(self, given: object) -> str:
        """As it was given."""
        return str(given)


@dataclass(frozen=True, kw_only=True)
class Rule:
    """All that the edges need to know of one rule, to offer it and to read it."""

    name: str = ""
    default: Any
    kind: Count | Factor | Switch | Choice | Name
    label: str
    """What a page calls it."""
    meaning: str
    """For `--help`, and the API's manual."""
    hint: str = ""
    """What a form says beneath it, if not its meaning."""
    letter: str | None = None
    """Stands for its value in `--help`."""
    from_bids: Callable[[BidBook], object] | None = None
    """Its value for a file of bids, where none was announced."""
    always_stated: bool = False
    """Whether a form must give it, and a record holds it, even at its default."""
    richer: str = ""
    """If set, a mechanism must say that it `takes` this rule. These words name it in a refusal."""

    @property
    def flag(self) -> str:
        """Its option on the command line."""
        return f"--{self.name.replace('_', '-')}"

    @property
    def keyword_default(self) -> Any:
        """What stands for "not given" in Python and on the command line."""
        return None if self.from_bids and not isinstance(self.kind, Switch) else self.default
