"""Changing the map: at will in a draft, and by amendment once the auction is open."""

import io
import re
from collections.abc import Mapping
from dataclasses import replace

from PIL import Image

from auctions.files.attached import NewFile
from auctions.files.findings import CellError, Findings
from auctions.files.loading import Upload
from auctions.files.maps.drawing import SIDE, Drawing, pins
from auctions.files.maps.matching import Reading, read_map
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.stages import require_ascending
from auctions.hosting.bidding import amendments, catalogue
from auctions.hosting.setup import attachments, fields, map_rows
from auctions.hosting.setup.maps import map_of
from mechanisms.model.ascending_settings import MOST_LOTS
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote, suggest

Shapes = tuple[Drawing, Reading, bytes]


def require_changeable(access: OrganiserAccess) -> list[str]:
    """The lots that a map may show now."""
    require_ascending(access.auction)
    catalogue.require_changeable(access)
    if len(lots := list(map_of(access).positions)) > MOST_LOTS:
        raise InputError.at("lots", f"a map shows at most {MOST_LOTS} lots.")
    return lots


def read_shapes(access: OrganiserAccess, file: Upload | None, named_by: str) -> Shapes:
    """Draw the lots from GeoJSON, or without a `file` from the last one. It takes no lock."""
    lots, row = require_changeable(access), map_rows.row_of(access, access.auction)
    if not (source := file or (row and row.source and Upload("the map", row.source))):
        raise InputError.at("file", "choose a file.")
    drawing, reading = read_map(source, lots, named_by)
    if access.auction.state == "open" and (reading.doubt or not drawing["spots"]):
        cause = reading.doubt or "No feature was found to be a lot."
        raise InputError.at("named_by", f"name the property, and send the file again. {cause}")
    is_sample = bool(row and row.source == source.data and row.reading["is_sample"])
    return drawing, replace(reading, is_sample=is_sample), source.data


def set_shapes(access: OrganiserAccess, shapes: Shapes, note: str = "") -> None:
    """Make what `read_shapes` gave the map."""
    require_changeable(access)
    before = attachments.signed_list(access)
    map_rows.store(access, *shapes)
    _amend(access, before, note)


def set_picture(access: OrganiserAccess, picture: NewFile | str, note: str = "") -> None:
    """Start a map of pins on one of the auction's photos, given by its id, or on a new one."""
    require_changeable(access)
    photo = attachments.file_in(access, picture) if isinstance(picture, str) else picture
    if not photo.thumbnail:
        raise InputError.at("picture", "this is not a picture. Save it as JPEG or PNG.")
    row, before = map_rows.row_of(access, access.auction), attachments.signed_list(access)
    if isinstance(photo, NewFile):
        attachments.store(access, [(None, photo)])
    if not row or row.drawing["picture"] != photo.sha256:
        size = Image.open(io.BytesIO(photo.thumbnail)).size
        width, height = (max(round(side * SIDE / max(size)), 1) for side in size)
        drawing = Drawing(width=width, height=height, picture=photo.sha256, spots=[])
        map_rows.store(access, drawing, Reading(), None)
    _amend(access, before, note)


def set_pins(access: OrganiserAccess, typed: Mapping[str, tuple[str, str]], note: str = "") -> None:
    """Move these lots' pins to so many percent across and down. Two blanks take a pin away."""
    lots, findings = require_changeable(access), Findings()
    present, row = map_of(access), map_rows.row_of(access, access.auction)
    if not row or not present.picture:
        raise InputError.at("picture", "pins need a picture, so upload one first.")
    places: dict[str, tuple[float, float]] = {n: (s["x"], s["y"]) for n, s in present.spots.items()}
    for lot, pair in typed.items():
        if lot not in lots:
            findings.problem("pins", f"no lot is named {quote(lot)}.{suggest(lot, lots)}")
        elif not "".join(pair).strip():
            places.pop(lot, None)
        else:
            across, down = (
                fields.read(findings, f"lot {quote(lot)}", _share, t) or 0 for t in pair
            )
            places[lot] = across * present.width, down * present.height
    findings.raise_problems()
    before = attachments.signed_list(access)
    row.drawing = row.drawing | {"spots": pins({lot: places[lot] for lot in lots if lot in places})}
    _amend(access, before, note)


def remove(access: OrganiserAccess, note: str = "") -> None:
    """Go back to tiles. A picture stays among the photos."""
    require_ascending(access.auction)
    catalogue.require_changeable(access)
    before = attachments.signed_list(access)
    map_rows.remove(access)
    _amend(access, before, note)


def _share(text: str) -> float:
    number = text.strip(" %").replace(",", ".")
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,20})?", number) or float(number) > 100:
        raise CellError(f"{quote(text)} is not a number from 0 to 100.")
    return float(number) / 100


def _amend(access: OrganiserAccess, before: object, note: str) -> None:
    if access.auction.state == "open" and attachments.signed_list(access) != before:
        amendments.amend(access, note)
