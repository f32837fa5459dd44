"""The lots of a bid as a clerk types them: `3`, `1-4 7`, `North field + 2`, `all`.

Nothing is guessed. What is not one lot's whole name or its number is refused.
"""

import re
from collections import Counter
from collections.abc import Sequence

from auctions.files.findings import CellError, listing
from auctions.files.tables.names import tidy
from mechanisms.wording.quoting import quote, suggest

_BETWEEN = " ,+;&"
_LONGEST = 2000


def numbers_of(names: Sequence[str]) -> dict[str, int]:
    """A lot's number is the only one in its name, or its place if no name has any.

    >>> numbers_of(["Tract 2", "Lot 7, part 1"]), numbers_of(["North", "South"])
    ({'Tract 2': 2}, {'North': 1, 'South': 2})
    """
    found = {name: re.findall("[0-9]+", name) for name in names}
    if not any(found.values()):
        return {name: place for place, name in enumerate(names, 1)}
    return {name: int(numbers[0]) for name, numbers in found.items() if len(numbers) == 1}


def read_called(text: str, names: Sequence[str]) -> tuple[str, ...]:
    """The lots that were called, in the catalogue's order.

    >>> read_called("4, 1-2", ["Tract 1", "Tract 2", "Tract 3", "Tract 4"])
    ('Tract 1', 'Tract 2', 'Tract 4')
    """
    if len(text) > _LONGEST:
        raise CellError(f"this is longer than {_LONGEST:,} characters.")
    if not (text := tidy(text).strip(_BETWEEN)):
        raise CellError('type their numbers or names, as in "1-3 5", or "all".')
    lot = "|".join([*map(re.escape, sorted(names, key=len, reverse=True)), "[0-9]{1,9}"])
    end = f"(?![^{_BETWEEN}])"
    terms = f"({lot})(?: ?[-–] ?| to )({lot}){end}|([^{_BETWEEN}]+)"
    # A whole name comes first, since it may look like a range.
    whole = f"({lot}){end}(?! [-–]| to )"
    called: list[str] = []
    for one, first, last, other in re.findall(f"{whole}|{terms}", text, re.IGNORECASE):
        if first:
            called += _between(_lot(first, names), _lot(last, names), names)
        else:
            called += names if other.casefold() == "all" else [_lot(one or other, names)]
    if twice := [name for name, times in Counter(called).items() if times > 1]:
        raise CellError(f"{quote(twice[0])} is there twice.")
    return tuple(name for name in names if name in called)


def _lot(word: str, names: Sequence[str]) -> str:
    if word in names:
        return word
    meant = [name for name in names if name.casefold() == word.casefold()]
    if not meant and re.fullmatch("[0-9]{1,9}", word):
        meant = [name for name, number in numbers_of(names).items() if number == int(word)]
    if not meant:
        cure = "" if word.isdigit() else suggest(word, names)
        raise CellError(f"there is no lot {quote(word)}.{cure}")
    if meant[1:]:
        raise CellError(f"{quote(word)} could be {listing([*map(quote, meant)])}. Type the name.")
    return meant[0]


def _between(first: str, last: str, names: Sequence[str]) -> list[str]:
    numbers = numbers_of(names)
    if first not in numbers or last not in numbers or numbers[first] >= numbers[last]:
        raise CellError(f"{quote(first)} to {quote(last)} is not a rising range of numbers.")
    return [_lot(str(number), names) for number in range(numbers[first], numbers[last] + 1)]
