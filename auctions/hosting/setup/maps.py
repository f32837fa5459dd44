"""The lots as a page draws them: on their map, and as tiles where they have no place on one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import count

from sqlalchemy import select

from auctions.files.maps.drawing import Spot
from auctions.hosting.setup.lots import OnAuction, lots_of
from auctions.hosting.setup.measures import Measure, measure_of
from auctions.storage.tables.catalogue import Attachment
from auctions.storage.tables.maps import MapRow

_TONES = 8
Leading = tuple[int, Sequence[str], Decimal]
"""A bid's paddle, lots and amount."""


@dataclass(frozen=True)
class LotMap:
    """`positions` has every lot that is on offer, and `picture` is a file's id."""

    positions: Mapping[str, int]
    measure: Measure | None = None
    spots: Mapping[str, Spot] = field(default_factory=dict)
    width: int = 0
    height: int = 0
    picture: str | None = None

    @property
    def tiles(self) -> list[str]:
        """The lots that are not on the map."""
        return [lot for lot in self.positions if lot not in self.spots]

    @property
    def labels(self) -> dict[str, str]:
        """Where all are `Tract` and a number, the map leaves that word out."""
        parts = {lot: lot.partition(" ") for lot in self.spots}
        words = {word if 0 < len(rest) < 5 else "" for word, _, rest in parts.values()}
        return {lot: parts[lot][2] if len(words) == 1 and all(words) else lot for lot in parts}

    @property
    def percents(self) -> dict[str, tuple[str, str]]:
        """Each pin's place across and down, as it is typed."""
        return {
            lot: (f"{100 * spot['x'] / self.width:.4g}", f"{100 * spot['y'] / self.height:.4g}")
            for lot, spot in self.spots.items()
        }

    def toned(self, leading: Iterable[Leading]) -> list[tuple[int, Leading]]:
        """Each bid with a colour and hatching. It tends to keep them while the others change."""
        toned: list[tuple[int, Leading]] = []
        for bid in sorted(leading, key=lambda bid: self.positions[bid[1][0]]):
            taken = {tone for tone, _ in toned[1 - _TONES :]}
            tones = (tone % _TONES for tone in count(self.positions[bid[1][0]]))
            toned.append((next(tone for tone in tones if tone not in taken), bid))
        return toned


def map_of(access: OnAuction) -> LotMap:
    """For a reader who may see the lots. Pins whose picture was removed mean nothing."""
    lots = lots_of(access)
    positions = {lot.name: position for position, lot in enumerate(lots) if lot.supply}
    plain = LotMap(positions, measure_of(access.auction, lots))
    if not (row := access.session.get(MapRow, access.auction.id)):
        return plain
    drawing, picture = row.drawing, None
    if drawing["picture"]:
        own = select(Attachment.id).where(Attachment.auction_id == access.auction.id)
        picture = access.session.scalar(own.where(Attachment.sha256 == drawing["picture"]).limit(1))
        if not picture:
            return plain
    by_lot = {spot["lot"]: spot for spot in drawing["spots"]}
    spots = {lot: by_lot[lot] for lot in positions if lot in by_lot}
    return replace(
        plain, spots=spots, width=drawing["width"], height=drawing["height"], picture=picture
    )
