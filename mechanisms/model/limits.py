"""Side rules on what may be won: by whom, and of which lots."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limit:
    """One row of the table of limits."""

    rule: str
