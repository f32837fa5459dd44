"""The lots that bids may name: those of a lots table, or else whichever the bids mention."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from auctions.files.findings import CellError
from mechanisms.model.bidbook import Lot, reading_order
from mechanisms.model.rules import LARGEST_BUNDLE
from mechanisms.wording.quoting import quote, suggest
from mechanisms.wording.vocabulary import SALE, Vocabulary

_SEVERAL = (
    re.compile(r"(?P<units>[1-9][0-9]{0,4}) ?[×x*] ?(?P<lot>.+)"),
    re.compile(r"(?P<lot>.+?)(?: ?[×*] ?| x ?)(?P<units>[1-9][0-9]{0,4})"),
)
_MOST_COMPARISONS = 50_000
"""Suggesting a name compares it with every lot, so a file full of typos gets only a few."""


class LotList(dict[str, Lot]):
    """A table's lots by name, with what else it says that a price per unit depends on."""

    def __init__(self) -> None:
        self.headings: dict[str, str] = {}
        """Of the columns that gave the `supply` and the `reserve`."""
        self.ruled_out: set[str] = set()
        self.sizes: dict[str, dict[str, Decimal]] = {}
        """For each column of volumes or measures, by its heading: each lot's."""
        self.unreadable: dict[str, str] = {}
        """For a lot that lacks one of those: where, and why."""


@dataclass
class Catalogue:
    """Checks bundles against the lots. An `open_ended` one adds any lot that it does not know."""

    lots: dict[str, Lot] = field(default_factory=dict)
    open_ended: bool = True
    words: Vocabulary = SALE
    listed: LotList = field(default_factory=LotList)
    settled: bool = False
    """Whether the lots were announced, so that no table of bids can add to their terms."""
    _suggestions: dict[str, str] = field(default_factory=dict)

    @classmethod
    def closed(cls, lots: Mapping[str, Lot], words: Vocabulary) -> "Catalogue":
        """Exactly these lots."""
        if isinstance(lots, LotList):
            return cls(dict(lots), open_ended=False, words=words, listed=lots)
        return cls(dict(lots), open_ended=False, words=words, settled=True)

    def mention(self, names: Iterable[str]) -> None:
        """Note lots that a file declares, whether or not anyone bids on them."""
        if self.open_ended:
            self.lots.update({name: Lot(name) for name in names if name not in self.lots})

    def bundle(self, names: list[str]) -> tuple[str, ...]:
        """These lots as a bundle, in reading order. A lot is repeated for each unit."""
        if not self.open_ended:
            names = self._spelt_out(names)
        if len(names) > LARGEST_BUNDLE:
            raise CellError(
                f"the bundle has more than {LARGEST_BUNDLE:,} lots, which is the limit."
            )
        self.mention(names)
        if unknown := [name for name in dict.fromkeys(names) if name not in self.lots]:
            raise CellError(" ".join(map(self._not_listed, unknown[:5])))
        for name, units in Counter(names).items() if len(set(names)) < len(names) else ():
            if units > max(supply := self.lots[name].supply, 1):
                times = "twice" if units == 2 else f"{units:,} times"
                raise CellError(
                    f"lot {quote(name)} is named {times}, "
                    f"and its {self.words.supply} is {supply:,}."
                )
        return tuple(sorted(names, key=reading_order))

    def units(self, counts: Mapping[str, int]) -> tuple[str, ...]:
        """So many units of each of these lots, as a bundle."""
        for name, units in counts.items():
            if units > 1 and name in self.lots and units > (supply := self.lots[name].supply):
                raise CellError(
                    f"this takes {units:,} of lot {quote(name)}, "
                    f"and its {self.words.supply} is {supply:,}."
                )
        if sum(counts.values()) > LARGEST_BUNDLE:
            raise CellError(f"this takes more than {LARGEST_BUNDLE:,} units, which is the limit.")
        return self.bundle([name for name, units in counts.items() for _ in range(units)])

    def _spelt_out(self, names: list[str]) -> list[str]:
        """`3×A` or `A x3` is three of the listed lot `A`, unless it is a lot's name itself."""
        units: list[str] = []
        for name in names:
            forms = () if name in self.lots else (form.fullmatch(name) for form in _SEVERAL)
            found = next((f for f in forms if f and f["lot"] in self.lots), None)
            units += [found["lot"]] * int(found["units"]) if found else [name]
            if len(units) > LARGEST_BUNDLE:
                break
        return units

    def _not_listed(self, name: str) -> str:
        affordable = len(self._suggestions) * max(len(self.lots), 500) < _MOST_COMPARISONS
        if affordable and name not in self._suggestions:
            self._suggestions[name] = suggest(name, self.lots)
        return f"lot {quote(name)} is not in the auction.{self._suggestions.get(name, '')}"
