"""Which lots a cell names. A plus always joins two; any other mark may be part of a name.

A list of the lots settles that. Without one the rest of the column does: `A & B` is two lots beside
bids on `A` and on `B`, and `R&D` is one where nothing else speaks of `R` or `D`. What the column
leaves open is refused, since a bundle that is taken for a lot would be sold twice.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from itertools import islice
from typing import NamedTuple

from auctions.files import limits
from auctions.files.findings import CellError
from auctions.files.tables.names import tidy
from mechanisms.model.rules import LARGEST_BUNDLE
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote

_KEPT_FROM_FORMULA = ("'=", "'+", "'-", "'@")
"""How a CSV file, such as a sheet's template, keeps a name from running as a formula."""
_LIST = re.compile(r"(?:frozenset|set|list|array|c)?(?:\(\{(.*)\}\)|\(\[(.*)\]\)|[\[({](.*)[\])}])")
_ITEM = re.compile(
    r"""(?:np\.\w+\()?(?:'([^']*)'|"([^"]*)"|(\d+))\)?(?:: ?(\d{1,5}))?(?:, ?| |$)"""
)
_JOIN = re.compile(r"(?i)((?:, ?| )(?:and|und|et|plus) | ?[,;|&/＋、·•] ?)")
_ANY_JOIN = re.compile(f"{_JOIN.pattern[:-1]}| )")
_DASH = re.compile(r"(?i) ?(?:[-–—]|\.{2,3}) ?| (?:to|through|thru) ")
_RANGE = re.compile(
    rf"(?i)(\D*?)(\d{{1,9}}|\b[a-z])(?:{_DASH.pattern[4:]})(?:\1)?(\d{{1,9}}|[a-z])"
)
_SERIAL = re.compile(r"\d+|(?<![^\W\d_])[^\W\d_](?![^\W\d_])")
_NUMBERED = re.compile(r"(?i)([^\W\d]{2,}?)(s?) (\d+|[a-z])")
_DATE = re.compile(r"\d{1,2}/\d{1,2}/\d{4}|\d{4}[-/]\d\d?([-/]\d\d?)?")
_SEVERAL = re.compile(r"[1-9]\d{0,4} ?[×x*] ?(.+)|(.+?) ?[×x*] ?[1-9]\d{0,4}")
_EVERYTHING = re.compile(
    r"(?i)(all|both)( (the )?(lots|items|lanes|three|four))?|everything|(sub|grand )?total"
)
_LONGEST_RANGE = 250


class _Split(NamedTuple):
    """The lots that a text would name if its `mark` joined them."""

    mark: str
    parts: list[str]

    @property
    def is_series(self) -> bool:
        """Whether the parts are numbered or lettered alike, as `L1` and `L2` are."""
        shapes = {_SERIAL.sub(lambda m: "#" if m[0].isdigit() else "@", p) for p in self.parts}
        return len(shapes) == 1 and bool(_SERIAL.search(self.parts[0]))


def _ambiguous(text: str) -> CellError:
    return CellError(
        f'{quote(text)} could be one lot or several. Join lots with "+", or list the lots in '
        f"{cures().lots_table}."
    )


class ListedLots:
    """Cells that name lots from a list."""

    def __init__(self, lots: Collection[str]) -> None:
        self._lots = lots
        self._most_pluses = max((name.count("+") for name in lots), default=0)
        self._most_pieces = max((len(_ANY_JOIN.split(name)) for name in lots), default=1) + 5
        """Into which one name may fall, with a count such as `3 x` before it."""
        self.doubt: str | None = None

    def names(self, cell: str) -> list[str]:
        """The lots in a cell. What is none of them is given back as it is, to be reported."""
        if not self._most_pluses and all(map(self._lots.__contains__, parts := cell.split("+"))):
            return parts
        text = tidy(cell)
        if text in self._lots:
            return [text]
        if (items := _items(text, sure=True)) is not None:
            return items
        return [name for part in self._at_pluses(text) for name in self._further(part)]

    def _at_pluses(self, text: str) -> list[str]:
        """A listed lot may have a plus in its own name, as `C++` does."""
        pieces, parts, start = _unguarded(text).split("+"), [], 0
        while start < len(pieces):
            ends = range(start + self._most_pluses + 1, start, -1)
            listed = (end for end in ends if "+".join(pieces[start:end]).strip() in self._lots)
            end = next(listed, start + 1)
            parts.append("+".join(pieces[start:end]).strip())
            start = end
        return _none_missing(parts, text)

    def _further(self, text: str) -> list[str]:
        if text in self._lots:
            return [text]
        if found := self._only_reading(text):
            return found
        for split in _splits(text, self._lots):
            if all(part in self._lots for part in split.parts):
                return split.parts
        parts = [part for part in _JOIN.split(text)[::2] if part]
        return parts if any(part in self._lots for part in parts) else [text]

    def _only_reading(self, text: str) -> list[str] | None:
        """The listed lots that make up a text, whose own names may hold spaces and commas."""
        pieces = _ANY_JOIN.split(text)
        if len(pieces) > 4 * LARGEST_BUNDLE:
            return None
        ways, last = Counter({0: 1}), {}
        for end in range(2, len(pieces) + 2, 2):
            for start in range(max(0, end - self._most_pieces), end, 2):
                if ways[start] and self._is_listed(name := "".join(pieces[start : end - 1])):
                    ways[end], last[end] = min(2, ways[end] + ways[start]), (start, name)
        if ways[end] > 1:
            raise CellError(f'{quote(text)} can be split in two ways. Join its lots with "+".')
        names = []
        while end in last:
            end, name = last[end]
            names.append(name)
        return names[::-1]

    def _is_listed(self, name: str) -> bool:
        several = _SEVERAL.fullmatch(name) if len(name) <= limits.NAME_LENGTH else None
        return name in self._lots or bool(several and (several[1] or several[2]) in self._lots)


class UnlistedLots:
    """Cells that name lots of which there is no list. They are read in each other's light."""

    def __init__(self, cells: Iterable[str], names: Iterable[str]) -> None:
        """`names` are known to be lots, being the items of lists in JSON."""
        texts = {tidy(cell) for cell in cells}
        self._has_lists = any(_items(text, sure=False) for text in texts)
        self._alone, written = set(names), set[str]()
        for text in texts:
            if (items := _items(text, sure=self._has_lists)) is not None:
                self._alone.update(items)
            else:
                written.update(map(str.strip, _unguarded(text).split("+")))
        self._alone |= {text for text in written if not _JOIN.search(text)}
        self._splits = {t: found for t in written if (found := _splits(t, self._alone))}
        self._texts = Counter(
            part
            for splits in self._splits.values()
            for part in {p for s in splits for p in s.parts}
        )
        self._places: defaultdict[str, set[bool]] = defaultdict(set)
        for splits in self._splits.values():
            self._places[splits[0].parts[0]].add(True)
            for part in splits[0].parts[1:]:
                self._places[part].add(False)
        self._joining = {s.mark for ss in self._splits.values() for s in ss if self._settles(s)}
        self._from_one = any(re.fullmatch(r"\D*1", part) for part in self._texts)
        # Beside `1-1` or `2-1`, `1-3` is a name and no range.
        self._dashed_names = any(_RANGE.fullmatch(t) and not _range(t) for t in written)
        self._multiplied = Counter(filter(None, map(_multiplied, written)))
        self._are_several = len(written) > 1
        self._read: dict[str, list[str]] = {}
        self.doubt: str | None = None
        """A text that was read as one lot, though it has the look of several."""

    def names(self, cell: str) -> list[str]:
        """The lots in a cell."""
        text = tidy(cell)
        if (items := _items(text, sure=self._has_lists)) is not None:
            return items
        parts = _none_missing([part.strip() for part in _unguarded(text).split("+")], text)
        for part in parts:
            if part not in self._read:
                self._read[part] = self._further(part)
        return [name for part in parts for name in self._read[part]]

    def _further(self, text: str) -> list[str]:
        if self._are_several and _EVERYTHING.fullmatch(text):
            raise _ambiguous(text)
        lot = _multiplied(text)
        if lot and not lot.isdigit() and (lot in self._alone or self._multiplied[lot] > 1):
            raise CellError(
                f"{quote(text)} is several units. Give each lot's supply in {cures().lots_table}."
            )
        splits = self._splits.get(text, [])
        for split in splits:
            if self._settles(split) or (split.is_series and split.mark in self._joining):
                return split.parts
        if any(map(self._may_overlap, splits)) or self._runs_together(text):
            raise _ambiguous(text)
        if re.search("[,;|]", text) or any(self._hints(split) for split in splits):
            self.doubt = self.doubt or text
        return [text]

    def _settles(self, split: _Split) -> bool:
        """Whether the rest of the column shows that these parts are lots."""
        known = [part in self._alone for part in split.parts]
        if not split.is_series:
            return all(known) and split.mark not in (" ", "-", "or")
        if split.mark == "or" or (split.mark in ("-", "/", "&") and not any(known)):
            return False
        return all(part in self._alone or self._texts[part] > 1 for part in split.parts)

    def _may_overlap(self, split: _Split) -> bool:
        """Whether, were these parts lots, another bid would want one of them."""
        known = [part in self._alone for part in split.parts]
        shared = [part for part in split.parts if self._texts[part] > 1]
        moves = any(len(self._places[part]) > 1 for part in shared)
        if split.mark == "-":
            # Hours such as `9-10` and `10-11` touch at their ends; lots are numbered from 1.
            within = split.parts if self._from_one else split.parts[1:-1]
            inside = split.is_series and not set(shared).isdisjoint(within)
            numbers = split.parts[0][-1:].isdigit() and not self._dashed_names
            return all(known) or (split.is_series and any(known)) or (inside and numbers)
        if split.mark == " " and not split.is_series:
            new = [part for part in shared if part not in self._alone]
            mobile = [part for part in new if len(self._places[part]) > 1]
            return all(known) or bool(any(known) and mobile) or len(mobile) == len(split.parts)
        if split.mark.strip() in (",", "/") and not (split.is_series and split.mark != "/"):
            return any(known) or moves or (bool(shared) and len(split.parts[0]) == 1)
        is_prose = split.parts[0][0].isupper() and split.parts[-1][0].islower()
        return any(known) or bool(shared and not is_prose)

    def _runs_together(self, text: str) -> bool:
        """`AB` or `A_B`, beside `A` and `B`. Beside `AA` it is the next in a series."""
        is_letters = text.isalpha() and text.isupper() and "AA" not in self._alone
        parts = list(text) if is_letters else [p.strip() for p in re.split(r"[_:*\\~^]", text)]
        return len(set(parts)) == len(parts) > 1 and self._alone.issuperset(parts)

    def _hints(self, split: _Split) -> bool:
        if split.is_series:
            return any(self._texts[part] > 1 for part in split.parts)
        return split.mark == " " and any(part in self._alone for part in split.parts)


def _splits(text: str, known: Collection[str]) -> list[_Split]:
    """The ways in which a text without a plus may be several lots, the likeliest first."""
    if text.isalnum() or _DATE.fullmatch(text):
        return []
    if len(pieces := _JOIN.split(text)) > 1:
        parts = _prefixed([part for part in pieces[::2] if part], known)
        spelt_out = (lot for part in parts for lot in _range(part) or [part])
        ranges = [*islice(spelt_out, LARGEST_BUNDLE + 1)]
        if len(ranges) > LARGEST_BUNDLE or all(part in known for part in parts):
            ranges = parts
        return [_Split(pieces[1], ranges)] if parts else []
    if lots := _range(text):
        return [_Split("-", _prefixed(lots, known))]
    if " or " in text:
        return [_Split("or", text.split(" or "))]
    found = [_Split("-", parts)] if len(parts := _DASH.split(text)) > 1 and all(parts) else []
    if found and not found[0].is_series and not all(part in known for part in parts):
        found = []
    words = text.split(" ")
    for size in (1, 2, 3):
        if len(words) > size and not len(words) % size:
            parts = [" ".join(words[i : i + size]) for i in range(0, len(words), size)]
            split = _Split(" ", parts)
            if size == 1 or split.is_series or all(part in known for part in parts):
                found.append(split)
    if len(words) > 2 and (parts := _prefixed([" ".join(words[:2]), *words[2:]], known)):
        found += [split] if (split := _Split(" ", parts)).is_series else []
    return found


def _prefixed(parts: list[str], known: Collection[str]) -> list[str]:
    """`Lots 1` and `2` are `Lot 1` and `Lot 2`, or `1` and `2` if the lots are called so."""
    first = _NUMBERED.fullmatch(parts[0]) if parts else None
    if not first or all(part in known for part in parts):
        return parts
    numbers = [part.removeprefix(f"{first[1]}{first[2]} ") for part in parts]
    if not all(_SERIAL.fullmatch(n) and n.isdigit() == first[3].isdigit() for n in numbers):
        return parts
    for prefix in (f"{first[1]}{first[2]} ", f"{first[1]} ", ""):
        if any(prefix + number in known for number in numbers):
            return [prefix + number for number in numbers]
    return [f"{first[1]} {number}" for number in numbers] if first[2] else parts


def _range(text: str) -> list[str]:
    """The lots from the first to the last of `1-3`, `L1-L3` or `A to C`, if that is what it is."""
    if len(text) > limits.NAME_LENGTH or not (found := _RANGE.fullmatch(text)):
        return []
    prefix, first, last = found.groups()
    if first.isalpha() and prefix.endswith("-"):  # "A-B-C" is a chain.
        return []
    if first.isdigit() and last.isdigit() and 0 < int(last) - int(first) < _LONGEST_RANGE:
        return [f"{prefix}{n:0{len(first)}}" for n in range(int(first), int(last) + 1)]
    if first.isalpha() and last.isalpha() and 0 < ord(last) - ord(first) < 26:
        return [prefix + chr(n) for n in range(ord(first), ord(last) + 1)]
    return []


def _items(text: str, *, sure: bool) -> list[str] | None:
    """The lots of a list, tuple, set or dictionary of counts, as Python, JSON or R writes it.

    Bare words in brackets are a list only if they are several, or if the reader is `sure`.
    """
    if not text.endswith(("]", ")", "}")) or not (found := _LIST.fullmatch(text)):
        return None
    inside = (found[1] or found[2] or found[3] or "").strip()
    items, position = list[str](), 0
    while item := _ITEM.match(inside, position):
        items += [item[1] or item[2] or item[3] or ""] * int(item[4] or 1)
        position = item.end()
        if len(items) > LARGEST_BUNDLE:
            return items
    if position == len(inside):
        return items
    items = [item.strip() for item in re.split("[,;+]", inside) if item.strip()]
    if _Split(" ", inside.split()).is_series and len(items) == 1:
        return inside.split()
    return items if (sure or items[1:]) and not re.search(r"[\[\](){}]", inside) else None


def _multiplied(text: str) -> str | None:
    """The `A` of `2×A` or `A x2`."""
    found = _SEVERAL.fullmatch(text) if len(text) <= limits.NAME_LENGTH else None
    if not found or (found[2] and re.fullmatch(r".*[^\W\d]x ?\d+", text)):  # "Box 2"
        return None
    return found[1] or found[2]


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith(_KEPT_FROM_FORMULA) else text


def _none_missing(parts: list[str], text: str) -> list[str]:
    if not all(parts):
        raise CellError(f'{quote(text)} has a "+" with no lot on one side.')
    return parts
