"""Words as a message shows them: a user's own text in quotes, and a sentence's first capital."""

from collections.abc import Iterable

_LONGEST_QUOTE = 60
_LONGEST_COMPARED = 200
_LEAST_ALIKE = 60


def quote(value: object, longest: int = _LONGEST_QUOTE) -> str:
    """A user's text as a message shows it: quoted, short, and with no control characters."""
    text = str(value)
    if len(text) > longest:
        text = text[:longest] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + '"'


def suggest(name: str, known: Iterable[str]) -> str:
    """A closing ` Did you mean "…"?`, or nothing where no known name is close."""
    from rapidfuzz import fuzz, process

    close = process.extractOne(
        name, list(known), scorer=fuzz.ratio, processor=_compared, score_cutoff=_LEAST_ALIKE
    )
    return f" Did you mean {quote(close[0])}?" if close else ""


def _compared(name: str) -> str:
    """Up to this length, comparing two names takes a few machine words for each letter."""
    return name[:_LONGEST_COMPARED].casefold()


def sentence(text: str) -> str:
    """Words as they start a sentence."""
    return text[:1].upper() + text[1:]
