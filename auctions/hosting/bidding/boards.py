"""All that an ascending auction shows to everyone who follows it. It holds no bidder's name."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from sqlalchemy import select

from auctions.hosting.access.audience import AudienceAccess
from auctions.hosting.access.kinds import BidderAccess, OrganiserAccess, WatcherAccess
from auctions.hosting.access.stages import require_ascending
from auctions.hosting.bidding import live
from auctions.hosting.setup import maps
from auctions.storage.tables import Auction, Notice, State

_MOST_NOTICES = 20


@dataclass(frozen=True)
class Board:
    """A draft has no `view`, and its map is empty, since its lots are not yet announced."""

    auction: Auction
    now: datetime
    version: int
    view: live.View | None
    lot_map: maps.LotMap
    notices: Sequence[Notice]
    """The latest, newest first."""

    @property
    def stage(self) -> State:
        return self.auction.state

    @property
    def paused(self) -> bool:
        return bool(self.view and self.view.paused)

    @cached_property
    def leaders(self) -> list[live.Placed]:
        """In the order of the lots."""
        leaders = self.view.leaders if self.view else ()
        return sorted(
            leaders, key=lambda bid: min(map(self.lot_map.positions.__getitem__, bid.lots))
        )

    def named(self, lots: Sequence[str]) -> str:
        """`Tract 1–3, 7`, where all lots are `Tract` something."""
        positions = self.lot_map.positions
        if len(lots) == len(positions) > 1:
            return f"All {len(lots)} lots"
        word, space, _ = lots[0].partition(" ")
        shared = word + space if all(lot.startswith(f"{word} ") for lot in positions) else ""
        runs: list[list[str]] = []
        for lot in sorted(lots, key=positions.__getitem__):
            name = lot.removeprefix(shared)
            if runs and _is_next(runs[-1][-1], name):
                runs[-1].append(name)
            else:
                runs.append([name])
        return shared + ", ".join(f"{r[0]}–{r[-1]}" if r[2:] else ", ".join(r) for r in runs)


def _is_next(before: str, name: str) -> bool:
    return before.isdecimal() and name.isdecimal() and int(name) == int(before) + 1


def board_of(access: AudienceAccess | BidderAccess | OrganiserAccess | WatcherAccess) -> Board:
    """For any reader who may follow the auction."""
    auction = access.auction
    require_ascending(auction)
    reader = OrganiserAccess(access.session, access.now, auction)
    if auction.state == "draft":
        return Board(auction, access.now, live.version(reader, auction), None, maps.LotMap({}), ())
    view = live.view(reader, auction)
    own = select(Notice).where(Notice.auction_id == auction.id).order_by(Notice.id.desc())
    notices = access.session.scalars(own.limit(_MOST_NOTICES)).all()
    return Board(auction, access.now, view.version, view, maps.map_of(reader), notices)
