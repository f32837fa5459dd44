"""Templates that an auction can start from."""

from dataclasses import dataclass, field
from decimal import Decimal

from mechanisms.model.bidbook import Lot
from mechanisms.model.rules import Rules


@dataclass(frozen=True)
class Template:
    """A title, rules and lots, all of which the organiser can then change."""

    title: str
    blurb: str
    description: str = ""
    rules: Rules = field(default_factory=Rules)
    lots: tuple[Lot, ...] = ()


def _lots(*rows: tuple[str, int, int, str]) -> tuple[Lot, ...]:
    return tuple(
        Lot(name, supply, Decimal(reserve), about) for name, supply, reserve, about in rows
    )


TEMPLATES = {
    "airport-slots": Template(
        "Airport slots",
        "A landing is worth little without a take-off to match.",
        "Morning runway slots for the summer season. Bid on a landing and a take-off together.",
        lots=_lots(
            ("Land 07:00", 1, 500, "Arrival before the morning peak"),
            ("Land 08:00", 2, 500, "Peak arrival"),
            ("Land 09:00", 1, 300, "Arrival after the peak"),
            ("Leave 08:00", 1, 500, "First departure wave"),
            ("Leave 09:00", 2, 500, "Peak departure"),
            ("Leave 10:00", 1, 300, "Late-morning departure"),
        ),
    ),
    "freight-lanes": Template(
        "Freight lanes",
        "Shippers want the legs that make up a round trip.",
        "One wagon a week on each lane, for a year. Bid on the legs that make up your route.",
        rules=Rules(max_bundle=3),
        lots=_lots(
            ("Lyon to Milan", 2, 400, "Mondays, overnight"),
            ("Milan to Munich", 1, 350, "Wednesdays"),
            ("Munich to Lyon", 2, 450, "Fridays, overnight"),
            ("Milan to Lyon", 1, 400, "Thursdays"),
            ("Munich to Milan", 1, 350, "Tuesdays"),
        ),
    ),
    "market-stalls": Template(
        "Market stalls",
        "Traders want one pitch, or two side by side.",
        "Saturday pitches on the square. Bid on one pitch, or on two together.",
        lots=_lots(
            ("Corner", 1, 40, "Open on two sides; the busiest spot"),
            ("Fountain", 1, 30, "In the middle of the square"),
            ("Arcade", 1, 30, "Under cover, with power"),
            ("Gate", 1, 20, "The first stall that visitors pass"),
        ),
    ),
    "blank": Template("New auction", "Start with no lots, and add your own."),
}
