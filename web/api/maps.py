"""An ascending auction's map."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from auctions.files.loading import Upload
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.stages import ANNOUNCED, require, require_ascending
from auctions.hosting.bidding import mapping
from auctions.hosting.setup import map_rows
from auctions.hosting.setup.maps import map_of
from mechanisms.model.ascending_settings import MOST_LOTS
from web.api.conventions import TAKES_BYTES, Bytes, Token
from web.api.schemas import Sent, Shown, Text
from web.http.context import CurrentRequest

router = APIRouter(tags=["Maps"])

_Note = Annotated[str, Query(description="While the auction is open: the amendment's reason.")]
_Percent = Annotated[float, Field(ge=0, le=100)]


class MapSpot(Shown):
    lot: str
    path: str = Field(description="SVG path data, filled by the even-odd rule.")
    x: int
    y: int
    room: int = Field(description="The height of a box inside it, round `x` and `y`, for a label.")


class MapDrawing(Shown):
    width: int
    height: int
    picture: str | None = Field(description="The `sha256` of the file under the pins.")
    spots: list[MapSpot]


class BiddersMap(Shown):
    drawing: MapDrawing | None = Field(description="The log has the SHA-256 of its RFC 8785 form.")
    tiles: list[str] = Field(description="The lots that are not on it.")


class OrganisersMap(BiddersMap):
    named_by: str = Field("", description="The GeoJSON property that names the lots.")
    properties: list[str] = Field([], description="Those that could.")
    warnings: list[str] = Field([], description="Features that were left out or joined.")
    doubt: str = Field("", description="Set if `named_by` was guessed, and another fits too.")


class MapPicture(Sent):
    file_id: Text = Field(description="That of a photo among the auction's files.")


class NewPins(Sent):
    pins: dict[Text, tuple[_Percent, _Percent] | None] = Field(
        max_length=MOST_LOTS,
        examples=[{"Corner": [25, 40]}],
        description="By lot: percent across and down, or null for no pin. Others stay.",
    )


@router.get("/auctions/{auction_id}/map")
def get_map(ctx: CurrentRequest, token: Token, auction_id: str) -> OrganisersMap:
    """The map, and how its features were matched with the lots."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return _shown(access)


@router.put("/auctions/{auction_id}/map", openapi_extra=TAKES_BYTES)
def set_map(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    content: Bytes,
    named_by: Annotated[str, Query(description="A property. Left out, it is guessed.")] = "",
    note: _Note = "",
) -> OrganisersMap:
    """Draw the lots from GeoJSON, which is the body. With none, the last is matched again."""
    with ctx.host.as_organiser(token, auction_id) as access:
        file = Upload("the map", content) if content else None
        shapes = mapping.read_shapes(access, file, named_by)
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        mapping.set_shapes(access, shapes, note)
        return _shown(access)


@router.put("/auctions/{auction_id}/map/picture")
def set_map_picture(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: MapPicture, note: _Note = ""
) -> OrganisersMap:
    """Start a map of pins on a picture."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        mapping.set_picture(access, sent.file_id, note)
        return _shown(access)


@router.post("/auctions/{auction_id}/map/pins")
def set_map_pins(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NewPins, note: _Note = ""
) -> OrganisersMap:
    """Place, move or take away pins."""
    typed = {n: (f"{at[0]:.2f}", f"{at[1]:.2f}") if at else ("", "") for n, at in sent.pins.items()}
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        mapping.set_pins(access, typed, note)
        return _shown(access)


@router.delete("/auctions/{auction_id}/map", status_code=204)
def delete_map(ctx: CurrentRequest, token: Token, auction_id: str, note: _Note = "") -> None:
    """Show the lots as tiles."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        mapping.remove(access, note)


@router.get("/bidders/{bidder_id}/map")
def get_bidders_map(ctx: CurrentRequest, token: Token, bidder_id: str) -> BiddersMap:
    """The map, once the auction has opened."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        require_ascending(access.auction)
        require(access.auction, "see the map", *ANNOUNCED)
        return BiddersMap.model_validate(_shown(access).model_dump())


def _shown(access: OrganiserAccess | BidderAccess) -> OrganisersMap:
    require_ascending(access.auction)
    row = map_rows.row_of(access, access.auction)
    stored = row.reading | {"drawing": row.drawing} if row else {"drawing": None}
    return OrganisersMap.model_validate(stored | {"tiles": map_of(access).tiles})
