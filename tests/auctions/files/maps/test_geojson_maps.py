import json
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctions.files.loading import Upload
from auctions.files.maps.drawing import MOST_CORNERS
from auctions.files.maps.matching import IN_ORDER, read_map
from mechanisms.model.errors import InputError

TRACTS = ["Tract 1", "Tract 2", "Tract 3"]
EAST, NORTH = 500_000, 4_600_000


def box(x, y, wide=1, high=1):
    return [[x, y], [x + wide, y], [x + wide, y + high], [x, y + high], [x, y]]


def metres(ring):
    return [[EAST + 100 * x, NORTH + 100 * y] for x, y in ring]


def feature(coordinates, kind="Polygon", **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def in_a_row(*properties):
    return [feature([metres(box(x, 0))], **own) for x, own in enumerate(properties)]


def read(features, lots=TRACTS, named_by=""):
    whole = {"type": "FeatureCollection", "features": features}
    data = features if isinstance(features, bytes) else json.dumps(whole).encode()
    return read_map(Upload("farm.geojson", data), lots, named_by)


def west_to_east(drawing):
    return [spot["lot"] for spot in sorted(drawing["spots"], key=lambda spot: spot["x"])]


def rings(spot):
    return [
        np.array(re.findall(r"-?\d+", part), dtype=int).reshape(-1, 2).cumsum(axis=0)
        for part in spot["path"].split("z")[:-1]
    ]


def holds(spot, x, y):
    """By the number of edges that a ray from the point crosses."""
    edges = (
        edge for ring in rings(spot) for edge in zip(ring, np.roll(ring, 1, axis=0), strict=True)
    )
    return (
        sum(
            (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
            for (x1, y1), (x2, y2) in edges
        )
        % 2
    )


def test_the_example_is_drawn_in_proportion_to_its_acres(examples):
    file = (examples / "land-sale/tracts.geojson").read_bytes()
    drawing, reading = read(file, [f"Tract {n}" for n in range(1, 9)])
    assert (reading.named_by, reading.warnings, reading.doubt) == ("tract", [], "")
    outlines = (rings(spot)[0].T for spot in drawing["spots"])
    areas = [abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in outlines]
    # The farm is 10 furlongs wide, and a square furlong is 10 acres.
    assert [a / 1000 for a in areas] == pytest.approx([80, 80, 120, 40, 10, 60, 160, 50], rel=0.01)


@pytest.mark.parametrize("west", [10, 179.99])
def test_a_degree_of_longitude_is_half_as_long_at_60_north_and_north_is_up(west):
    def wrapped(ring):
        return [[(x + 180) % 360 - 180, y] for x, y in ring]

    halves = [wrapped(box(west, 60 + n * 0.005, 0.02, 0.005)) for n in (0, 1)]
    drawing, _ = read([feature([ring], lot=n) for n, ring in enumerate(halves, 1)])
    assert drawing["width"] == pytest.approx(drawing["height"], abs=1)
    south, north = drawing["spots"]
    assert north["y"] < south["y"]


def test_files_as_programs_save_them_give_the_same_map():
    one = feature([metres(box(0, 0, 2, 1))], Name="Tract 1")
    ring = one["geometry"]["coordinates"][0]
    plain, _ = read([one])
    assert (plain["width"], plain["height"]) == (1016, 516)
    collection = {"type": "GeometryCollection", "geometries": [one["geometry"]]}
    for other in (
        json.dumps(one).encode(),
        json.dumps([one]).encode("utf-8-sig"),
        json.dumps(one, indent=1).replace("\n", "\r\n").encode("utf-16"),
        [feature([[[x, y, 312.5] for x, y in ring]], Name="Tract 1")],
        [feature([[ring]], "MultiPolygon", Name="TRACT 01")],
        [feature([ring[:-1]], no=1.0)],
        [one | {"geometry": collection}],
        [one | {"id": 1, "properties": None}],
        [one, feature(ring, "LineString", Name="Road"), one | {"geometry": None}],
    ):
        assert read(other)[0] == plain


@given(st.lists(st.floats(0.15, 1), min_size=6, max_size=24), st.booleans())
def test_a_label_lies_inside_a_jagged_lot_and_outside_its_hole(radii, has_hole):
    def star(scale):
        turns = np.linspace(0, 2 * math.pi, len(radii), endpoint=False)
        return metres(
            (scale * r * math.cos(t), scale * r * math.sin(t))
            for r, t in zip(radii, turns, strict=True)
        )

    (spot,) = read([feature([star(1), star(0.6)][: 1 + has_hole], lot=1)])[0]["spots"]
    reach = 0.35 * spot["room"]
    assert all(
        holds(spot, spot["x"] + i * reach, spot["y"] + j * reach)
        for i in (-1, 0, 1)
        for j in (-1, 0, 1)
    )


def test_points_become_pins_and_a_lots_pieces_are_joined():
    point = feature(metres([(5, 3)])[0], "Point", lot=2)
    drawing, reading = read([*in_a_row({"lot": 1}, {"lot": 9}, {"lot": 1}), point])
    assert [len(rings(spot)) for spot in drawing["spots"]] == [2, 1]
    assert all(holds(spot, spot["x"], spot["y"]) for spot in drawing["spots"])
    assert '"9"' in reading.warnings[0]
    assert '"Tract 1"' in reading.warnings[1]


@pytest.mark.parametrize(
    ("name", "lots", "found"),
    [
        ("3", ["Tract 3", "Tract 13"], "Tract 3"),
        ("Tract #03", ["3", "30"], "3"),
        ("b", ["Parcel A", "Parcel B"], "Parcel B"),
        ("3", ["3", "Tract 3"], "3"),
        ("north  FIELD", ["North field"], "North field"),
        ("3", ["Tract 3", "Field 3"], None),
        ("Field 3", ["Tract 3"], None),
        ("3A", ["Tract 3"], None),
        ("1.3", ["Tract 3", "Tract 13"], None),
    ],
)
def test_a_feature_is_a_lot_only_if_it_fits_just_one(name, lots, found):
    drawing, reading = read(in_a_row({"name": name}), lots)
    assert west_to_east(drawing) == [found] * bool(found)
    assert (name in "".join(reading.warnings)) == (not found)


def test_a_row_number_that_also_fits_is_reported_and_can_be_chosen():
    features = in_a_row(*({"OBJECTID": n, "TRACT_NO": 4 - n, "copy": 4 - n} for n in (1, 2, 3)))
    drawing, reading = read(features)
    assert west_to_east(drawing) == TRACTS[::-1]
    assert "OBJECTID" in reading.doubt
    assert "copy" not in reading.doubt
    drawing, reading = read(features, named_by="OBJECTID")
    assert (west_to_east(drawing), reading.doubt) == (TRACTS, "")


def test_the_files_order_is_used_only_when_asked():
    assert read(in_a_row({}, {}, {}))[0]["spots"] == []
    assert west_to_east(read(in_a_row({}, {}, {}), named_by=IN_ORDER)[0]) == TRACTS


def test_a_surveyed_outline_is_simplified_and_keeps_its_shape():
    turns = np.linspace(0, 2 * math.pi, 30_000)
    (spot,) = read([feature([metres(zip(np.cos(turns), np.sin(turns), strict=True))], lot=1)])[0][
        "spots"
    ]
    assert len(rings(spot)[0]) < MOST_CORNERS / 5
    assert abs(np.hypot(*(rings(spot)[0] - 508).T) - 500).max() < 1


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" ", "empty"),
        (b"PK\3\4{", "not GeoJSON"),
        (b"<?xml version='1.0'?><kml/>", "not GeoJSON"),
        (b'{"type": "Feature"', "line 1"),
        (b'{"type": "Topology", "arcs": []}', "no polygons"),
        (b'{"type": "Point", "coordinates": [NaN, 1]}', "feature 1"),
        (b'{"features": [7]}', "feature 1"),
        ([feature(box(0, 0), lot=1)], "feature 1"),
        ([{}] * 5001, "5,000"),
        ([feature([[0, 0]] * 10_001, "MultiPoint")], "10,000"),
    ],
    ids=range(10),
)
def test_what_cannot_be_drawn_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)
