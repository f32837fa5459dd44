"""Rules that the organiser leaves open, so that they shut out no bid whatever the lots become.

A draft holds each at its greatest value, and the form shows it as a blank.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from mechanisms.model.bidbook import Lot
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


def fitted(rules: Rules, lots: Sequence[Lot]) -> Rules:
    """For bidders, so that no bid holds more units than there are of any lot."""
    is_open = rules.max_units == LARGEST_BUNDLE
    return replace(rules, max_units=_most_units(rules, lots)) if is_open else rules


def reopened(rules: Rules, lots: Sequence[Lot], mechanism: Mechanism) -> Rules:
    """Undo `fitted`, for a copy that may be given other lots."""
    was_open = "max_units" in mechanism.takes and rules.max_units >= _most_units(rules, lots)
    return replace(rules, max_units=LARGEST_BUNDLE) if was_open else rules


def _most_units(rules: Rules, lots: Sequence[Lot]) -> int:
    return min(max((lot.supply for lot in lots), default=1), rules.max_bundle)
