"""PrefLib's files, in the current layout and the older one: bids, rankings and kidney pools."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from auctions.files import limits
from auctions.files.findings import CellError, Findings, listing
from auctions.files.tables.names import read_name
from auctions.problems.instance import BEST_RANKS, Instance, Option
from auctions.problems.reading.exchanges import Arcs, exchange
from auctions.problems.reading.weights import is_conflict
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_ORDERS = ("soc", "soi", "toc", "toi")
_TYPES = ("cat", "wmd", *_ORDERS)
_DECLARED = re.compile(r"^# ?(DATA TYPE|NUMBER ALTERNATIVES) ?:", re.MULTILINE)
_OLDER = re.compile(r"\s*\d{1,9}(,\d{1,9})? *\n1,[^,\n]*[^\W\d].*\n2,")
_NUMBER = r"\s*[0-9]{1,9}\s*"
_CLASS = re.compile(rf"(?:({_NUMBER})|\s*\{{([0-9,\s]*)\}}\s*)(?:,|$)")
_ARC = re.compile(rf"({_NUMBER}),({_NUMBER}),\s*([0-9]{{1,15}}(?:\.[0-9]*)?(?:[eE]-[0-9]+)?)\s*")


@dataclass
class _File:
    source: str
    said: dict[str, str] = field(default_factory=dict)
    lines: list[tuple[str, str]] = field(default_factory=list)
    """The data, each line with its place."""
    is_older: bool = False

    def count(self, key: str) -> int | None:
        if (text := self.said.get(key)) is None:
            return None
        if not re.fullmatch(_NUMBER, text):
            raise InputError.at(self.source, f"{key} is {quote(text)}, and not a count.")
        return int(text)

    def expect(self, key: str, found: int) -> None:
        if self.count(key) not in (None, found):
            cause = f"{key} is {self.count(key):,}, and there are {found:,}. Is the file complete?"
            raise InputError.at(self.source, cause)

    def names(self, numbers: range) -> dict[int, str]:
        """An alternative goes by its number, where it has no name or shares one."""
        limits.refuse_beyond(limits.LOTS, len(numbers), "alternatives", self.source)
        try:
            names = {
                n: read_name(self.said.get(f"ALTERNATIVE NAME {n}") or str(n)) for n in numbers
            }
        except CellError as error:
            raise InputError.at(self.source, str(error)) from None
        are_distinct = len(set(names.values())) == len(names)
        return names if are_distinct else {n: f"{name} ({n})" for n, name in names.items()}


def looks_like_preflib(text: str, source: str) -> bool:
    """By its metadata, by the older layout's list of names, or by its ending."""
    head = text[:10_000]
    return bool(_DECLARED.search(head) or _OLDER.match(head)) or _ending(source) in _TYPES


def read_preflib(
    text: str, source: str, minimise: bool | None, longest_cycle: int | None, findings: Findings
) -> Instance:
    """Voters are the owners, and alternatives the resources. A pool's options are its cycles."""
    file = _older(text, source) if _OLDER.match(text[:10_000]) else _current(text, source)
    kind = file.said.get("DATA TYPE", _ending(source)).casefold()
    if kind not in _TYPES:
        cause = f"PrefLib's type {quote(kind)} is not read. These are: {', '.join(_TYPES)}."
        raise InputError.at(source, cause)
    if minimise not in (None, kind in _ORDERS):
        raise InputError.at(source, "a PrefLib file says itself what is better. Give no direction.")
    if kind == "wmd":
        return exchange(source, *_pool(file), longest_cycle, findings)
    return _preferences(file, kind, findings)


def _ending(source: str) -> str:
    return source.rpartition(".")[2].casefold() if "." in source else ""


def _lines(text: str, source: str) -> Iterator[tuple[str, str]]:
    limits.refuse_beyond(limits.ROWS, text.count("\n"), "lines", source)
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    return ((f"{source} line {number}", line) for number, line in lines if line)


def _current(text: str, source: str) -> _File:
    file = _File(source)
    for place, line in _lines(text, source):
        if line.startswith("#"):
            key, _, value = line[1:].partition(":")
            file.said[key.strip().upper()] = value.strip()
        else:
            file.lines.append((place, line))
    return file


def _older(text: str, source: str) -> _File:
    """Counts, a line for each name, for orders a line of voters, and then the data."""
    (_, counts), *rest = _lines(text, source)
    alternatives, _, edges = counts.partition(",")
    file = _File(source, {"NUMBER ALTERNATIVES": alternatives}, rest[int(alternatives) :], True)
    for number, (place, line) in enumerate(rest[: int(alternatives)], 1):
        given, _, file.said[f"ALTERNATIVE NAME {number}"] = line.partition(",")
        if given.strip() != str(number):
            raise InputError.at(place, f"expected the name of PrefLib's alternative {number}.")
    if edges:
        file.said |= {"DATA TYPE": "wmd", "NUMBER EDGES": edges}
    elif file.lines:
        file.said |= {"DATA TYPE": "toi", "NUMBER VOTERS": file.lines[0][1].partition(",")[0]}
        file.lines = [(place, line.replace(",", ":", 1)) for place, line in file.lines[1:]]
    return file


def _pool(file: _File) -> tuple[dict[int, str], Arcs]:
    """The older layout numbers its names from 1, but the ends of its edges from 0."""
    has_header = bool(file.lines) and not re.search(r"\d", file.lines[0][1])
    edges = []
    for place, line in file.lines[has_header:]:
        if not (arc := _ARC.fullmatch(line)):
            raise InputError.at(place, f"{quote(line)} is not a PrefLib edge, such as 1,2,1.0.")
        edges.append((place, int(arc[1]), int(arc[2]), float(arc[3])))
    file.expect("NUMBER EDGES", len(edges))
    ends = {end for _, donor, patient, _ in edges for end in (donor, patient)}
    count = file.count("NUMBER ALTERNATIVES") or max(ends, default=0) + (0 in ends)
    is_named_from_1 = "ALTERNATIVE NAME 1" in file.said and "ALTERNATIVE NAME 0" not in file.said
    shift = int(is_named_from_1 and (0 in ends or (file.is_older and count not in ends)))
    first = int(is_named_from_1 or not (0 in ends or "ALTERNATIVE NAME 0" in file.said))
    names = file.names(range(first, first + count))
    arcs: Arcs = {number: {} for number in names}
    for place, donor, patient, weight in edges:
        if not {donor + shift, patient + shift} <= names.keys():
            raise InputError.at(place, f"this edge leaves the {count:,} alternatives.")
        if arcs[donor + shift].setdefault(patient + shift, weight) != weight:
            raise InputError.at(place, "this edge was given before, with another weight.")
    return names, arcs


def _preferences(file: _File, kind: str, findings: Findings) -> Instance:
    ballots = [(place, *_ballot(place, line)) for place, line in file.lines]
    voters = sum(count for _, count, _ in ballots)
    size = sum(count * max(1, sum(map(len, classes))) for _, count, classes in ballots)
    limits.refuse_beyond(limits.ROWS, size, "options", file.source)
    file.expect("NUMBER VOTERS", voters)
    listed = {n for _, _, classes in ballots for members in classes for n in members}
    first = int(0 not in listed and "ALTERNATIVE NAME 0" not in file.said)
    count = file.count("NUMBER ALTERNATIVES") or max(listed, default=0) + 1 - first
    names = file.names(range(first, first + count))
    longest = max((len(classes) for _, _, classes in ballots), default=0)
    worth = _categories(file, longest, findings) if kind == "cat" else _ranks(longest, findings)
    owners, options = list[str](), list[Option]()
    for place, times, classes in ballots:
        members = [number for members in classes for number in members]
        if len(set(members)) < len(members) or not names.keys() >= set(members):
            cause = f"each alternative must be one of the {count:,}, and be listed once at most."
            raise InputError.at(place, cause)
        if kind == "cat" and len(classes) != len(worth):
            raise InputError.at(place, f"expected {len(worth)} categories. Write {{}} for none.")
        for _ in range(times):
            owners.append(f"Voter {len(owners) + 1}")
            options += [
                Option(owners[-1], (names[number],), weight)
                for weight, members in zip(worth, classes, strict=False)
                for number in members
                if weight is not None
            ]
    if not options:
        raise InputError.at(file.source, "this PrefLib file has no preferences.")
    if missing := voters * count - len(options):
        findings.read_as(f"Left out as conflicts, or as not listed: {missing:,} pair(s).")
    instance = Instance.of(file.source, options, names.values(), owners)
    return instance if kind == "cat" else replace(instance, goal=BEST_RANKS)


def _ballot(place: str, line: str) -> tuple[int, list[list[int]]]:
    """`2: 3,{1,4},{}` is two voters, with three classes of alternatives."""
    wrong = InputError.at(
        place, f"{quote(line)} is not a PrefLib preference, such as 1: 3,{{1,2}}."
    )
    count, colon, rest = line.partition(":")
    if not colon or not re.fullmatch(_NUMBER, count):
        raise wrong
    classes, position = [], 0
    while position < len(rest):
        if not (found := _CLASS.match(rest, position)):
            raise wrong
        text = (found[1] or found[2]).strip()
        members = text.split(",") if text else []
        if not all(re.fullmatch(_NUMBER, member) for member in members):
            raise wrong
        classes.append(list(map(int, members)))
        position = found.end()
    return int(count), classes


def _categories(file: _File, longest: int, findings: Findings) -> list[int | None]:
    """The last category counts 0, and each one before it 1 more. A conflict counts as none."""
    count = file.count("NUMBER CATEGORIES") or longest
    limits.refuse_beyond(limits.COLUMNS, count, "categories", file.source)
    names = [file.said.get(f"CATEGORY NAME {n}", f"category {n}") for n in range(1, count + 1)]
    usable = [n for n, name in enumerate(names) if not is_conflict(name.casefold())]
    worth = {n: weight for weight, n in enumerate(reversed(usable))}
    scale = listing([f"{quote(names[n])} as {worth[n]}" for n in usable])
    findings.read_as(
        "These are PrefLib's bids. Each voter, numbered in the file's order, is an owner, and each "
        f"alternative a resource. The categories count so: {scale}."
    )
    return [worth.get(n) for n in range(count)]


def _ranks(longest: int, findings: Findings) -> list[int | None]:
    findings.read_as(
        "These are PrefLib's rankings. Each voter, numbered in the file's order, is an owner, and "
        "each alternative a resource. Ranks count from 1, and tied alternatives share one."
    )
    return list(range(1, longest + 1))
