"""What a page calls the place of a problem, where the code has a name of its own for it."""

import re

from mechanisms.model.rules import RULES
from mechanisms.wording.quoting import sentence

_NAME = re.compile(r"--[a-z-]+|[a-z_]+")
_LABELS = {name: rule.label for name, rule in RULES.items()} | {
    "at_time_limit": "At the time limit",
    "scale": "The tight lottery's scale",
    "decimal": "Decimal mark",
    "draw_note": "The typed number's source",
    "draw_source": "The draw's public number",
    "draw_wait_minutes": "Minutes to wait for drand",
    "email": "E-mail address",
    "epsilon": "Share that may be missed (ε)",
    "owner_capacity": "What each other owner takes",
    "pasted": "The pasted table",
    "record_access": "Who may see the bids afterwards",
}


def place_label(place: str) -> str:
    """A field's or an option's label. Any other place, such as a file's row, stays as it is.

    >>> [place_label(place) for place in ("max_units", "--max-wins", "time_zone", "a_b.csv row 2")]
    ['Units of one lot in a bid', 'Wins per bidder', 'Time zone', 'a_b.csv row 2']
    """
    if not _NAME.fullmatch(place):
        return place
    name = place.removeprefix("--").replace("-", "_")
    return _LABELS.get(name) or sentence(name.replace("_", " "))
