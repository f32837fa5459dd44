"""Which feature of a map is which lot."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from auctions.files.findings import CellError, Findings, counted, listing
from auctions.files.loading import Upload
from auctions.files.maps.drawing import Drawing, draw_shapes
from auctions.files.maps.geojson import Feature, Polygon, in_degrees, read_features
from auctions.files.tables.names import likeness
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote, suggest

IN_ORDER = "(order in the file)"
"""Stands for a property, where shapes were drawn without names. It is never guessed."""
_NAMING = re.compile(r"tract|lot|parcel|name|label|field|title", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:([^\W\d_]+)[\W_]*)??0*(\d+[a-z]?)|(?:([^\W\d_]+)[\W_]+)?([a-z])")


@dataclass(frozen=True)
class Reading:
    """The property that names the lots, the others that could, and what is doubtful."""

    named_by: str = ""
    properties: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubt: str = ""
    """Set where another property would have put the lots elsewhere."""
    is_sample: bool = False


def read_map(file: Upload, lots: Sequence[str], named_by: str = "") -> tuple[Drawing, Reading]:
    """The features that are lots, by the property `named_by` or the one that fits best."""
    features, names = read_features(file, findings := Findings()), _Names(lots)
    drawn = [feature for feature in features if feature.polygons]
    properties = list(dict.fromkeys(heading for f in drawn for heading in f.properties))[:100]
    if named_by and named_by not in (*properties, IN_ORDER):
        cause = f"no feature has {quote(named_by)}.{suggest(named_by, properties)}"
        raise InputError.at("named_by", cause)
    named_by, doubt = (named_by, "") if named_by else _guess(drawn, properties, names)
    warnings = findings.warnings
    shapes, strays, parts = defaultdict[str, list[Polygon]](list), [], []
    for feature in features:
        name = str(feature.number) if named_by == IN_ORDER else feature.properties.get(named_by, "")
        if len(fitting := names.fitting(name)) == 1 and feature.polygons:
            parts += [quote(fitting[0])] * (fitting[0] in shapes)
            shapes[fitting[0]] += feature.polygons
        else:
            why = f" (it fits {' and '.join(map(quote, fitting[:2]))})" if fitting[1:] else ""
            why = why if feature.polygons else " (no area or point)"
            strays.append((quote(name) if name else f"number {feature.number}") + why)
    if strays:
        warnings.append(
            f"Left out, as no single lot's: {counted(len(strays), 'feature')}, {listing(strays)}."
        )
    if parts:
        warnings.append(f"Drawn from several features each: {listing([*dict.fromkeys(parts)])}.")
    try:
        drawing = draw_shapes(shapes, in_degrees(drawn))
    except CellError as error:
        raise InputError.at(file.name, str(error)) from None
    return drawing, Reading(named_by, [*properties, IN_ORDER], warnings, doubt)


class _Names:
    """`3` and `Tract 03` are `Tract 3`. `Field 3` is not, and neither is `3A`."""

    def __init__(self, lots: Sequence[str]) -> None:
        self.exact = {likeness(lot): lot for lot in lots}
        self.numbered = defaultdict[str, list[tuple[str, str]]](list)
        for lot in lots:
            word, number = _numbered(lot)
            self.numbered[number].append((word, lot))

    def fitting(self, name: str) -> list[str]:
        if lot := self.exact.get(likeness(name)):
            return [lot]
        word, number = _numbered(name)
        alike = self.numbered.get(number, []) if number else []
        return [lot for own, lot in alike if own == word or not own or not word]


def _numbered(name: str) -> tuple[str, str]:
    found = _NUMBERED.fullmatch(name.casefold().lstrip("#"))
    return (found[1] or found[3] or "", found[2] or found[4]) if found else ("", "")


def _guess(features: list[Feature], properties: list[str], names: _Names) -> tuple[str, str]:
    """The property that finds most lots. A row number finds them too, so a rival is reported."""
    found = {
        heading: {
            feature.number: fitting[0]
            for feature in features
            if len(fitting := names.fitting(feature.properties.get(heading, ""))) == 1
        }
        for heading in properties
    }
    count = {heading: len(set(lots.values())) for heading, lots in found.items()}
    best = max(properties, key=lambda h: (count[h], bool(_NAMING.search(h))), default="")
    if rivals := [
        quote(heading)
        for heading in properties
        if count[heading] * 2 > count[best] and not found[heading].items() <= found[best].items()
    ]:
        return best, (
            f"The lots were found by {quote(best)}. By {listing(rivals)} they would lie elsewhere, "
            "so check the map, and confirm the property."
        )
    return best, ""
