"""What another mechanism would have made of a lottery's bids."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

_AMOUNTS = ("bid_total", "welfare", "revenue")


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """`sold` counts units of lots. `revenue` is `None` where the prices were not worked out."""

    mechanism: str
    sold: int
    bid_total: Decimal
    welfare: Decimal
    revenue: Decimal | None
    best: bool
    """Whether it is proved that no allocation has more `welfare`."""

    def to_dict(self) -> dict[str, Any]:
        """As JSON holds it."""
        return {k: f"{v:f}" if isinstance(v, Decimal) else v for k, v in vars(self).items()}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        """The one whose `to_dict` this was."""
        amounts: dict[str, Any] = {n: Decimal(stored[n]) for n in _AMOUNTS if stored[n]}
        return cls(**stored | amounts)
