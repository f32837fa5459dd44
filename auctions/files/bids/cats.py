"""The format of the Combinatorial Auction Test Suite (CATS).

After the counts `goods`, `bids` and `dummy`, each line is a bid: its number, its amount, its goods,
and `#`. Goods numbered from `goods` up are dummies. They are not lots, and only tie together the
bids of one bidder.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from auctions.files import limits
from auctions.files.bids.catalogue import Catalogue
from auctions.files.findings import CellError, Findings, listing
from auctions.files.tables.amounts import AmountReader, DecimalMark
from mechanisms.model.bidbook import Bid
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_COUNT = re.compile(r"\s*(goods|bids|dummy)\s+([0-9]{1,12})\s*", re.IGNORECASE)
_INDEX = re.compile(r"[0-9]{1,12}")


class _Line(NamedTuple):
    place: str
    number: int
    amount: Decimal
    lots: tuple[str, ...]
    dummies: list[int]


def looks_like_cats(text: str) -> bool:
    """Whether the first two lines that are not comments give counts, or the only one does."""
    lines = [content for _, content in _content(text[:100_000])][:2]
    counts = [_COUNT.fullmatch(line) for line in lines]
    return bool(lines) and (all(counts) or bool(counts[0] and lines[-1].endswith("#")))


def read_cats(
    text: str, source: str, catalogue: Catalogue, decimal: DecimalMark | None, findings: Findings
) -> list[Bid]:
    """The bids in a CATS file. Lots are named by their numbers, bidders by their first bid's."""
    counts: dict[str, int] = {}
    rows = []
    for number, line in _content(text):
        if count := _COUNT.fullmatch(line):
            if counts.setdefault(count[1].lower(), int(count[2])) != int(count[2]):
                findings.problem(f"{source} line {number}", f"{quote(count[1])} is counted twice.")
        else:
            rows.append((number, line.replace("#", " #").split()))
    if "goods" not in counts:
        raise InputError.at(
            source, 'the line that counts the goods, such as "goods 8", is missing.'
        )
    limits.refuse_beyond(limits.LOTS, counts["goods"], "lots", source)
    catalogue.mention(map(str, range(counts["goods"])))

    amounts = AmountReader((w[1] for _, w in rows if len(w) > 1), decimal or "point", None)
    lines: dict[int, _Line] = {}
    for number, words in rows:
        place = f"{source} line {number}"
        try:
            line_read = _read_line(place, words, counts, catalogue, amounts)
            if lines.setdefault(line_read.number, line_read) is not line_read:
                raise CellError(f"bid number {line_read.number} is used twice.")
        except CellError as error:
            findings.problem(place, error)

    if counts.get("bids", len(rows)) != len(rows):
        findings.warn(source, f"the file declares {counts['bids']} bids and holds {len(rows)}.")
    if empty := [line.number for line in lines.values() if not line.lots]:
        findings.warn(source, f"skipped the bids on no lots (numbers {listing(empty)}).")
    first = _first_bid_of_bidder(list(lines.values()))
    return [
        Bid(f"bidder{first[line.number]}", line.lots, line.amount, line.place)
        for line in lines.values()
        if line.lots
    ]


def _content(text: str) -> list[tuple[int, str]]:
    lines = (line.partition("%")[0].strip() for line in text.split("\n"))
    return [(n, line) for n, line in enumerate(lines, 1) if line]


def _read_line(
    place: str,
    words: list[str],
    counts: dict[str, int],
    catalogue: Catalogue,
    amounts: AmountReader,
) -> _Line:
    if len(words) < 3 or words[-1] != "#":
        raise CellError('expected a bid number, an amount, goods, and a closing "#".')
    number, amount, *goods, _ = words
    for what, word in [("bid number", number), *(("good", good) for good in goods)]:
        if not _INDEX.fullmatch(word):
            raise CellError(f"the {what} {quote(word)} is not a whole number.")
    indices, real = list(map(int, goods)), counts["goods"]
    if "dummy" in counts and max(indices, default=-1) >= real + counts["dummy"]:
        raise CellError(
            f"good {max(indices)} is beyond the {real} goods and {counts['dummy']} dummies."
        )
    lots = catalogue.bundle([str(index) for index in indices if index < real])
    return _Line(place, int(number), amounts(amount), lots, [i for i in indices if i >= real])


def _first_bid_of_bidder(lines: list[_Line]) -> dict[int, int]:
    """For each bid, the lowest-numbered bid that a chain of dummy goods ties it to."""
    parent = {line.number: line.number for line in lines}

    def root(bid: int) -> int:
        while parent[bid] != bid:
            parent[bid] = parent[parent[bid]]
            bid = parent[bid]
        return bid

    holder: dict[int, int] = {}
    for line in lines:
        for dummy in line.dummies:
            low, high = sorted((root(line.number), root(holder.setdefault(dummy, line.number))))
            parent[high] = low
    return {bid: root(bid) for bid in parent}
