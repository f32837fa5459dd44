"""GeoJSON as mapping programs export it, which is wider than RFC 7946."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auctions.files import limits
from auctions.files.findings import CellError, Findings
from auctions.files.loading import Upload
from auctions.files.parsing.encoding import read_text
from auctions.files.parsing.json_rows import json_values
from auctions.files.tables.names import read_name
from mechanisms.model.errors import InputError

MOST_FEATURES = 5_000
MOST_RINGS = 10_000
_MOST_PROPERTIES = 100
_FARTHEST = 1e9
_EXPORT = "Export the map as GeoJSON; QGIS and most mapping programs can."
Points = NDArray[np.float64]
Polygon = list[Points]
"""Its outline, and then its holes. A point is an outline of one corner."""


@dataclass(frozen=True)
class Feature:
    """One shape, with those of its properties that could be a name."""

    number: int
    properties: dict[str, str]
    polygons: list[Polygon]


def read_features(file: Upload, findings: Findings) -> list[Feature]:
    """A file's areas and points. Lines, such as roads, have no inside and are left out."""
    if not file.data.strip():
        raise InputError.at(file.name, "the file is empty.")
    if b"{" not in file.data[:200] or file.data.startswith((b"PK", b"<", b"%PDF", b"\x1f\x8b")):
        raise InputError.at(file.name, f"this is not GeoJSON. {_EXPORT}")
    values = json_values(read_text(file.data, file.name, None, findings), file.name)
    listed = [feature for value in values for feature in _listed(value)]
    limits.refuse_beyond(MOST_FEATURES, len(listed), "features", file.name)
    features, rings = [], count(1)

    def read_ring(ring: list[Any]) -> Points:
        limits.refuse_beyond(MOST_RINGS, next(rings), "outlines, holes and points", file.name)
        return _points(ring)

    for number, given in enumerate(listed, 1):
        try:
            polygons = [
                list(map(read_ring, part)) for part in _polygons(given.get("geometry", given))
            ]
            features.append(Feature(number, _names(given), polygons))
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError, RecursionError):
            cause = "its coordinates are not what its type of geometry needs."
            raise InputError.at(f"{file.name} feature {number}", cause) from None
    if not any(feature.polygons for feature in features):
        raise InputError.at(file.name, f"it has no polygons and no points. {_EXPORT}")
    return features


def in_degrees(features: list[Feature]) -> bool:
    """Whether these are longitudes and latitudes. Whatever their `crs` says, projected metres and
    feet lie far outside that range; a plan in small units spans more than any estate does."""
    points = np.vstack([polygon[0] for feature in features for polygon in feature.polygons])
    return bool((abs(points) <= (360, 90)).all() and np.ptp(points[:, 1]) < 60)


def _listed(value: object) -> list[Any]:
    if isinstance(value, dict) and value.get("type") != "Topology":
        value = value.get("features", [value])
    return value if isinstance(value, list) else []


def _polygons(geometry: Any) -> Iterator[list[Any]]:
    kind = str((geometry or {}).get("type")).casefold()
    if kind == "geometrycollection":
        for part in geometry["geometries"]:
            yield from _polygons(part)
    elif kind.removeprefix("multi") in ("polygon", "point"):
        given = geometry["coordinates"]
        for part in filter(None, given if kind.startswith("multi") else [given]):
            if rings := [[part]] if kind.endswith("point") else [ring for ring in part if ring]:
                yield rings


def _points(ring: list[Any]) -> Points:
    if not isinstance(ring[0], list):
        raise TypeError
    points = np.array([(float(point[0]), float(point[1])) for point in ring])
    if not (abs(points) < _FARTHEST).all():
        raise ValueError
    return points


def _names(feature: dict[str, Any]) -> dict[str, str]:
    given, names = {"id": feature.get("id"), **(feature.get("properties") or {})}, {}
    for heading, value in list(given.items())[:_MOST_PROPERTIES]:
        if isinstance(value, str | int | Decimal) and not isinstance(value, bool):
            try:
                names[read_name(heading)] = read_name(
                    value if isinstance(value, Decimal) else str(value)
                )
            except CellError:
                continue
    return names
