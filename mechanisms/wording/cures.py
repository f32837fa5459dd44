"""What a message tells its reader to do: give a flag on the command line, or use a page's form.

Like a language, this belongs to the reader and not to the work, so it is not handed down. The web
sets it around each request and each job.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Cures:
    """Each starts in lower case, so that it can stand anywhere in a sentence."""

    choose_decimal: Callable[[str], str]
    other_decimal: Callable[[str], str]
    fix_encoding: str
    fix_guessed_encoding: str
    fix_asks_in_a_sale: str
    rule_allows: Callable[[str], str]
    """Given a rule's flag, the start of "… 3"."""
    list_solvers: str
    """A sentence to end with, or nothing where the solvers are in view."""
    option: Callable[[str], str]
    """A flag in brackets, with a space before it, for a reader who can give one."""
    lots_table: str
    choose_sheet: str
    choose_lots_sheet: str
    lower_is_better: str
    higher_is_better: str
    search_longer: str
    """A sentence to end with, or nothing where the time is not the reader's to set."""
    mechanism: Callable[[str, str], str] = lambda name, _: name
    """Given a mechanism's name and title, the one by which the reader would choose it."""


_IN_A_TERMINAL = Cures(
    choose_decimal="give --decimal {}".format,
    other_decimal="--decimal {}".format,
    fix_encoding="save the file as UTF-8, or give --encoding",
    fix_guessed_encoding="give --encoding",
    fix_asks_in_a_sale="give --procurement, or call it the amount",
    rule_allows="{} allows".format,
    list_solvers=" `lotwise solvers` lists them all.",
    option=" ({})".format,
    lots_table="a table for --lots",
    choose_sheet="choose one with --sheet",
    choose_lots_sheet="give one of them with --lots",
    lower_is_better="--minimise",
    higher_is_better="--maximise",
    search_longer=" Raise --time-limit to finish the search.",
)
_ON_A_PAGE = Cures(
    choose_decimal='choose "{}" as the decimal mark'.format,
    other_decimal='"{}"'.format,
    fix_encoding="save the file as UTF-8",
    fix_guessed_encoding="save the file as UTF-8",
    fix_asks_in_a_sale="call it the amount",
    rule_allows=lambda _: "the rules allow",
    list_solvers="",
    option=lambda _: "",
    lots_table="a table of lots",
    choose_sheet="save the sheet that you mean as a file of its own",
    choose_lots_sheet="save the sheet that you mean as a file of its own",
    lower_is_better="that lower is better",
    higher_is_better="that higher is better",
    search_longer="",
)
_WITH_TITLES = replace(_ON_A_PAGE, mechanism=lambda _, title: f"“{title}”")
_CURES = ContextVar("cures", default=_IN_A_TERMINAL)


def cures() -> Cures:
    """Those that the present reader can follow."""
    return _CURES.get()


@contextmanager
def on_a_page(*, titles: bool = False) -> Iterator[None]:
    """Messages that are made meanwhile name no flags. People know mechanisms by their `titles`,
    and programs by their names."""
    before = _CURES.set(_WITH_TITLES if titles else _ON_A_PAGE)
    try:
        yield
    finally:
        _CURES.reset(before)
