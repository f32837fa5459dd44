"""What a message tells its reader to do: give a flag on the command line, or use a page's form.

Like a language, this belongs to the reader and not to the work, so it is not handed down. The web
sets it around each request and each job.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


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


_IN_A_TERMINAL = Cures(
    choose_decimal="give --decimal {}".format,
    other_decimal="--decimal {}".format,
    fix_encoding="save the file as UTF-8, or give --encoding",
    fix_guessed_encoding="give --encoding",
    fix_asks_in_a_sale="give --procurement, or call it the amount",
    rule_allows="{} allows".format,
    list_solvers=" `lotwise solvers` lists them all.",
)
_ON_A_PAGE = Cures(
    choose_decimal='choose "{}" as the decimal mark'.format,
    other_decimal='"{}"'.format,
    fix_encoding="save the file as UTF-8",
    fix_guessed_encoding="save the file as UTF-8",
    fix_asks_in_a_sale="call it the amount",
    rule_allows=lambda _: "the rules allow",
    list_solvers="",
)
_CURES = ContextVar("cures", default=_IN_A_TERMINAL)


def cures() -> Cures:
    """Those that the present reader can follow."""
    return _CURES.get()


@contextmanager
def on_a_page() -> Iterator[None]:
    """Messages that are made meanwhile name no flags."""
    before = _CURES.set(_ON_A_PAGE)
    try:
        yield
    finally:
        _CURES.reset(before)
