"""The lots that bids may name: those of a lots table, or else whichever the bids mention."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from auctions.files.findings import CellError
from mechanisms.bidbook import Lot, reading_order
from mechanisms.errors import quote, suggest
from mechanisms.rules import LARGEST_BUNDLE

_MOST_COMPARISONS = 200_000
"""Suggesting a name compares it with every lot, so a file full of typos gets only a few."""


@dataclass
class Catalogue:
    """Checks bundles against the lots. An `open_ended` one adds any lot that it does not know."""

    lots: dict[str, Lot] = field(default_factory=dict)
    open_ended: bool = True
    _suggestions: dict[str, str] = field(default_factory=dict)

    @classmethod
    def closed(cls, lots: Mapping[str, Lot]) -> "Catalogue":
        """Exactly these lots."""
        return cls(dict(lots), open_ended=False)

    def mention(self, names: Iterable[str]) -> None:
        """Note lots that a file declares, whether or not anyone bids on them."""
        if self.open_ended:
            self.lots.update({name: Lot(name) for name in names if name not in self.lots})

    def bundle(self, names: list[str]) -> tuple[str, ...]:
        """These lots as a bundle, in reading order."""
        if len(names) > LARGEST_BUNDLE:
            raise CellError(
                f"the bundle has more than {LARGEST_BUNDLE:,} lots, which is the limit."
            )
        if len(set(names)) < len(names):
            repeated = next(name for name in names if names.count(name) > 1)
            raise CellError(f"lot {quote(repeated)} is named twice. A bid takes one unit of a lot.")
        self.mention(names)
        if unknown := [name for name in names if name not in self.lots]:
            raise CellError(" ".join(map(self._not_listed, unknown[:5])))
        return tuple(sorted(names, key=reading_order))

    def _not_listed(self, name: str) -> str:
        affordable = len(self._suggestions) * len(self.lots) < _MOST_COMPARISONS
        if affordable and name not in self._suggestions:
            self._suggestions[name] = suggest(name, self.lots)
        return f"lot {quote(name)} is not in the auction.{self._suggestions.get(name, '')}"
