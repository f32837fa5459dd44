"""Rules that the organiser leaves open, so that they shut out no bid whatever the lots become.

An auction holds each at its greatest value, and the form shows it as a blank.
"""

from collections.abc import Mapping
from typing import Any

from mechanisms.model.rules import LARGEST_BUNDLE, MOST_WINS, Rules
from mechanisms.registry import Mechanism

ANY_BUNDLE: Mapping[str, Any] = {"max_bundle": LARGEST_BUNDLE, "max_units": LARGEST_BUNDLE}
ANY_WINS: Mapping[str, Any] = {"max_wins": 1, "or_groups": True, "separate_bids": True}
"""All of a bidder's bids can win, but for those that they group as alternatives."""


def as_blanks(rules: Rules) -> dict[str, Any]:
    """What the form shows in place of the rules that are open."""
    blanks: dict[str, Any] = {n: "" for n, most in ANY_BUNDLE.items() if getattr(rules, n) == most}
    if all(getattr(rules, name) == value for name, value in ANY_WINS.items()):
        return blanks | {"max_wins": "", "or_groups": False, "separate_bids": False}
    return blanks | ({"max_wins": ""} if rules.max_wins == MOST_WINS else {})


def filled(typed: Mapping[str, str], mechanism: Mechanism) -> dict[str, str]:
    """A form's fields, with each blank as free as the mechanism allows."""
    blank = {name for name, text in typed.items() if not text.strip()}
    meant: dict[str, object] = {}
    if "max_bundle" in blank:
        # A lottery's odds fall as the largest bundle grows.
        meant["max_bundle"] = Rules.max_bundle if mechanism.draws else LARGEST_BUNDLE
    if "max_units" in blank:
        meant["max_units"] = LARGEST_BUNDLE if "max_units" in mechanism.takes else 1
    if "max_wins" in blank:
        meant |= ANY_WINS if "or_groups" in mechanism.takes else {"max_wins": MOST_WINS}
    return {**typed, **{name: str(value) for name, value in meant.items()}}
