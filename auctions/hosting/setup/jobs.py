"""What an organiser sets out to do. It chooses the words, the lots' columns and the advice."""

from dataclasses import dataclass, replace
from typing import Literal

from auctions.records.format import Access
from auctions.storage.tables import Auction

JobName = Literal["sell-lots", "tender", "land", "licences", "class", "large-scale"]


@dataclass(frozen=True, kw_only=True)
class Job:
    """Each can run as one sealed round, or as an ascending auction. Buying can be a tender."""

    title: str
    blurb: str = ""
    """What the pages say of it, where that is not what its sealed template does."""
    exact: str = "pay-as-bid"
    """The mechanism to use where a search for the best allocation will finish."""
    expected_bids: int = 100
    record_access: Access = "organiser"
    lot: str = "lot"
    bidder: str = "bidder"
    columns: tuple[str, ...] = ("lot", "supply", "reserve", "description")
    """Those of pasted rows that have no headings."""
    example: str = "Pitch 12, 1, 40, Next to the car park"
    lots_adjoin: bool = False
    """Whether a bidder is likely to want lots that are listed near each other."""


JOBS: dict[str, Job] = {
    "sell-lots": Job(title="Sell lots"),
    "tender": Job(
        title="Buy by tender",
        blurb="Suppliers quote in one round or several. You compare scenarios, and approve one.",
        bidder="supplier",
        columns=("lot", "quantity", "ceiling", "description"),
        example="Office chairs, 40, 180, With armrests",
    ),
    "land": Job(
        title="Sell land",
        blurb="A live auction on a map. Buyers bid on tracts, combinations or the whole.",
        lot="tract",
        bidder="buyer",
        columns=("lot", "acres", "reserve", "description"),
        example="North field, 80, 400000, Tillable with road frontage",
        lots_adjoin=True,
    ),
    "licences": Job(
        title="Sell licences",
        exact="core",
        lot="licence",
        columns=("lot", "blocks", "reserve", "description"),
        example="700 MHz North, 6, 2000000, 2×5 MHz for 15 years",
    ),
    "class": Job(title="Teach a class", exact="vcg", record_access="bidders", bidder="student"),
    "large-scale": Job(
        title="Allocate fairly at large scale",
        exact="vcg",
        expected_bids=10_000,
        record_access="bidders",
        example="Monday morning, 200, 5, Car park A",
    ),
}
_IN_ROUNDS = replace(
    JOBS["tender"],
    columns=("lot", "quantity", "ceiling", "baseline"),
    example="Office chairs, 40, 180, 150",
)
_LIVE = Job(
    title="Sell lots in a live auction",
    columns=("lot", "reserve", "description"),
    example="Pitch 12, 40, Next to the car park",
)
_IN_REVERSE = Job(
    title="Buy in a live reverse auction",
    bidder="supplier",
    columns=("lot", "ceiling", "description"),
    example="Window cleaning, 6000, Four visits a year",
)


def job_of(auction: Auction, procurement: bool | None = None) -> Job:
    """An auction's job. One that has been turned from selling to buying, or back, follows that."""
    if auction.is_tender:
        return _IN_ROUNDS
    buying = auction.rules.procurement if procurement is None else procurement
    if auction.is_ascending:
        return _IN_REVERSE if buying else JOBS["land"] if auction.job == "land" else _LIVE
    plainest = JOBS["tender" if buying else "sell-lots"]
    if auction.job not in JOBS:
        return replace(plainest, title="", exact="vcg")
    return JOBS[auction.job] if buying == (auction.job == "tender") else plainest
