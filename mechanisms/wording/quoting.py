"""Words as a message shows them: a user's own text in quotes, and a sentence's first capital."""

import difflib
from collections.abc import Iterable

_LONGEST_QUOTE = 60


def quote(value: object, longest: int = _LONGEST_QUOTE) -> str:
    """A user's text as a message shows it: quoted, short, and with no control characters."""
    text = str(value)
    if len(text) > longest:
        text = text[:longest] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + '"'


def suggest(name: str, known: Iterable[str]) -> str:
    """A closing ` Did you mean "…"?`, or nothing where no known name is close."""
    folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name.casefold(), folded, n=1)
    return f" Did you mean {quote(folded[close[0]])}?" if close else ""


def sentence(text: str) -> str:
    """Words as they start a sentence."""
    return text[:1].upper() + text[1:]
