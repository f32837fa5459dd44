"""Shapes as SVG paths on a grid of whole numbers, each with a place inside it for its label."""

from collections.abc import Mapping, Sequence
from math import cos, dist, radians
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from scipy.ndimage import distance_transform_cdt

from auctions.files.findings import CellError
from auctions.files.maps.geojson import Points, Polygon

SIDE = 1000
"""Of the drawing's longer edge, margins aside."""
MOST_CORNERS = 20_000
_MARGIN, _SMALLEST_PIN, _LARGEST_PIN = 8, 30, 96
_LABEL_ASPECT = 1.3
_RASTER = 96


class Spot(TypedDict):
    """A lot on the map. Its label is centred on `x` and `y`, in a box that is `room` high."""

    lot: str
    path: str
    x: int
    y: int
    room: int


class Drawing(TypedDict):
    """All that bidders see of a map. `picture` is the hash of the photo under its pins."""

    width: int
    height: int
    picture: str | None
    spots: list[Spot]


def draw_shapes(shapes: Mapping[str, Sequence[Polygon]], in_degrees: bool) -> Drawing:
    """Each lot's polygons, fitted to the drawing with north up. A mere point becomes a pin."""
    if not shapes:
        return Drawing(width=0, height=0, picture=None, spots=[])
    everything = np.vstack([ring for parts in shapes.values() for part in parts for ring in part])
    stretch = np.array([cos(radians(everything[:, 1].mean())) if in_degrees else 1, -1])

    def flat(points: Points) -> Points:
        moved = points - everything[0]
        if in_degrees:  # Land can lie across the date line.
            moved[:, 0] = (moved[:, 0] + 180) % 360 - 180
        return np.asarray(moved * stretch)

    corner, span = flat(everything).min(axis=0), np.ptp(flat(everything), axis=0)
    scale = SIDE / max(span.max(), 1e-12)
    margin = _LARGEST_PIN if any(len(parts[0][0]) < 3 for parts in shapes.values()) else _MARGIN
    fitted = {
        lot: [[(flat(ring) - corner) * scale + margin for ring in part] for part in parts]
        for lot, parts in shapes.items()
    }
    areas = {lot: spot for lot, parts in _simplified(fitted).items() if (spot := _area(lot, parts))}
    points = {lot: parts[0][0].mean(axis=0) for lot, parts in fitted.items() if lot not in areas}
    width, height = (round(side * scale) + 2 * margin for side in span)
    spots = [*areas.values(), *pins({lot: (x, y) for lot, (x, y) in points.items()})]
    return Drawing(width=width, height=height, picture=None, spots=spots)


def pins(places: Mapping[str, tuple[float, float]]) -> list[Spot]:
    """A plate round each place, as large as its nearest neighbour leaves room for."""
    spots = []
    for lot, place in places.items():
        gaps = (dist(place, other) for name, other in places.items() if name != lot)
        room = round(min(max(min(gaps, default=SIDE) / 1.5, _SMALLEST_PIN), _LARGEST_PIN))
        x, y, wide = round(place[0]), round(place[1]), round(room * _LABEL_ASPECT)
        path = f"M{x - wide // 2} {y - room // 2}l{wide} 0 0 {room} {-wide} 0z"
        spots.append(Spot(lot=lot, path=path, x=x, y=y, room=room))
    return spots


def _simplified(shapes: Mapping[str, list[Polygon]]) -> dict[str, list[Polygon]]:
    """Corners snap to a grid, so that two lots keep the boundary that they share."""
    for step in (1, 2, 4, 8):
        snapped = {
            lot: [[_corners(np.rint(ring / step) * step) for ring in part] for part in parts]
            for lot, parts in shapes.items()
        }
        if sum(len(r) for parts in snapped.values() for p in parts for r in p) <= MOST_CORNERS:
            return snapped
    raise CellError("its outlines are too detailed to draw. Simplify them, and export it again.")


def _corners(ring: Points) -> Points:
    """Without repeated points, and without those on a straight line."""
    ring = ring[(ring != np.roll(ring, -1, axis=0)).any(axis=1)]
    into, out = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
    return np.asarray(ring[into[:, 0] * out[:, 1] != into[:, 1] * out[:, 0]])


def _area(lot: str, parts: list[Polygon]) -> Spot | None:
    """None for what is too small to see. The label gets the largest box that fits inside."""
    parts = [[ring for ring in part if len(ring) > 2] for part in parts if len(part[0]) > 2]
    if not parts:
        return None
    room, x, y = max(
        map(_largest_box, sorted(parts, key=lambda p: -np.ptp(p[0], axis=0).prod())[:5])
    )
    steps = (np.diff(ring, axis=0, prepend=0).astype(int) for part in parts for ring in part)
    path = "".join(f"M{s[0, 0]} {s[0, 1]}l{' '.join(map(str, s[1:].ravel()))}z" for s in steps)
    return Spot(lot=lot, path=path, x=x, y=y, room=room)


def _largest_box(polygon: Polygon) -> tuple[int, int, int]:
    """Its height and centre: the pixel farthest from the edge, once the box is squeezed square."""
    corner, squeeze = polygon[0].min(axis=0), np.array([1 / _LABEL_ASPECT, 1])
    scale = squeeze * _RASTER / (np.ptp(polygon[0], axis=0) * squeeze).max()
    image = Image.new("1", (_RASTER + 3, _RASTER + 3))
    for number, ring in enumerate(polygon):
        corners = np.rint((ring - corner) * scale + 1).ravel().tolist()
        ImageDraw.Draw(image).polygon(corners, fill=not number)
    depth: NDArray[np.int32] = np.asarray(distance_transform_cdt(np.array(image), "chessboard"))
    deepest = np.argwhere(depth == depth.max())[:, ::-1]
    middle = deepest[abs(deepest - deepest.mean(axis=0)).sum(axis=1).argmin()]
    x, y = (middle - 1) / scale + corner
    return max(round(2 * (depth.max() - 1) / scale[1]), 1), round(x), round(y)
