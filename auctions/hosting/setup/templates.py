"""Templates that an auction can start from: one for each job, and a few worked examples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import Any

from auctions.files import examples
from auctions.files.tenders.reader import read_tender
from auctions.hosting.setup.ascending import single_units
from auctions.hosting.setup.jobs import JOBS, JobName
from auctions.hosting.setup.open_rules import ANY_BUNDLE, ANY_WINS
from auctions.hosting.setup.terms import TENDER_RULES
from mechanisms.advice import SMALL_SCALE, advise
from mechanisms.model.bidbook import Lot
from mechanisms.model.limits import Limit
from mechanisms.model.rules import Rules

FREIGHT_WORKBOOK = "freight-tender.xlsx"
LAND_MAP = "land-sale/tracts.geojson"
_OPEN = Rules(**ANY_BUNDLE, **ANY_WINS)
_HOW_TO_QUOTE = "Quote a price for one unit of each lot that you can supply."


@dataclass(frozen=True)
class Template:
    """A title, rules and lots, all of which the organiser can then change."""

    job: JobName
    title: str
    blurb: str
    description: str = ""
    lots: tuple[Lot, ...] = ()
    allows: Rules = _OPEN

    @property
    def rules(self) -> Rules:
        """Its mechanism is whichever is recommended."""
        job = JOBS[self.job]
        advice = advise(self.allows, self.lots, job.expected_bids, job.exact)
        return replace(self.allows, mechanism=advice.mechanism, scale=advice.scale)


def are_samples(lots: Sequence[Lot]) -> bool:
    """Whether the organiser has yet to list any lots of their own."""
    if any(tuple(lots) in (t.lots, single_units(t.lots)) for t in TEMPLATES.values()):
        return True
    return lots[0].baseline is not None and tuple(lots) == _freight_tender().lots


def are_sample_limits(limits: Sequence[Limit]) -> bool:
    """Whether these are just the freight tender's."""
    return bool(limits) and tuple(limits) == _freight_tender().allows.limits


def _lots(*rows: tuple[str, int, int, str]) -> tuple[Lot, ...]:
    return tuple(
        Lot(name, supply, Decimal(reserve), about) for name, supply, reserve, about in rows
    )


def _tracts(*rows: tuple[int, int, str]) -> tuple[Lot, ...]:
    return tuple(
        Lot(f"Tract {number}", 1, Decimal(reserve), about, details=(("acres", str(acres)),))
        for number, (acres, reserve, about) in enumerate(rows, 1)
    )


TEMPLATES = {
    "sell-lots": Template(
        "sell-lots",
        "Sale by sealed bid",
        "Stock, equipment or pitches, singly or in bundles. Winners pay what they bid.",
        "Bid on single lots, or on bundles that you want only together.",
        _lots(
            ("Espresso machine", 1, 900, "Two groups; serviced this year"),
            ("Grinder", 2, 150, "Flat burrs"),
            ("Display fridge", 1, 300, "120 cm wide"),
            ("Table", 8, 20, "Oak; seats four"),
        ),
    ),
    "tender": Template(
        "tender",
        "Invitation to tender",
        "Suppliers send sealed prices for lots or packages, and the best combination wins.",
        "Name your price for single lots, or for packages that you offer only together.",
        _lots(
            ("Cleaning, head office", 1, 48_000, "Five evenings a week, for a year"),
            ("Cleaning, warehouse", 1, 22_000, "Twice a week, for a year"),
            ("Window cleaning", 4, 1_500, "One visit to both buildings"),
            ("Grounds", 1, 9_000, "Mowing and gritting, for a year"),
        ),
        replace(_OPEN, procurement=True),
    ),
    "land": Template(
        "land",
        "Land sale",
        "Sealed bids on tracts, combinations or the whole. It sells the way that brings most.",
        "Bid on single tracts, on any combination of them, or on the whole property.",
        _tracts(
            (80, 400_000, "Tillable, with road frontage"),
            (80, 400_000, "Tillable"),
            (120, 600_000, "Tillable and drained"),
            (40, 200_000, "Tillable"),
            (10, 350_000, "The farmhouse and barns"),
            (60, 180_000, "Pasture, with a pond"),
            (160, 800_000, "Tillable and irrigated"),
            (50, 120_000, "Woodland"),
        ),
    ),
    "licences": Template(
        "licences",
        "Licence award",
        "Sealed bids on packages of blocks, at the core prices that spectrum auctions use.",
        "Bid on packages of blocks. You win all of a package or none of it.",
        _lots(
            ("700 MHz", 6, 2_000_000, "Blocks of 2×5 MHz"),
            ("2.1 GHz", 8, 800_000, "Blocks of 2×5 MHz"),
            ("3.6 GHz", 12, 500_000, "Blocks of 10 MHz"),
        ),
    ),
    "class": Template(
        "class",
        "Class auction",
        "Students bid in one sealed round under VCG, then audit it. You compare the mechanisms.",
        "No money changes hands. Decide what each bundle is worth to you, and then what to bid.",
        _lots(
            ("Concert ticket", 2, 10, "Saturday night, out of town"),
            ("Train ticket", 2, 5, "There and back"),
            ("Hotel room", 1, 15, "One night, near the hall"),
        ),
    ),
    "large-scale": Template(
        "large-scale",
        "Allocation by lottery",
        "A lottery for many thousands of bids. To keep lies from paying, it leaves at least "
        f"{1 - 1 / SMALL_SCALE:.0%} of the lots unsold on average.",
        "Bid on every bundle that would suit you. At most one of your bids wins.",
        _lots(
            *(
                (day, 200, 5, "A parking place on that day of each week")
                for day in ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
            )
        ),
        Rules(max_bundle=3),
    ),
    "airport-slots": Template(
        "licences",
        "Airport slots",
        "A landing is worth little without a take-off to match.",
        "Morning runway slots for the summer season. Bid on a landing and a take-off together.",
        _lots(
            ("Land 07:00", 1, 500, "Arrival before the morning peak"),
            ("Land 08:00", 2, 500, "Peak arrival"),
            ("Land 09:00", 1, 300, "Arrival after the peak"),
            ("Leave 08:00", 1, 500, "First departure wave"),
            ("Leave 09:00", 2, 500, "Peak departure"),
            ("Leave 10:00", 1, 300, "Late-morning departure"),
        ),
    ),
    "freight-lanes": Template(
        "sell-lots",
        "Freight lanes",
        "Shippers want the legs that make up a round trip.",
        "One wagon a week on each lane, for a year. Bid on the legs that make up your route.",
        _lots(
            ("Lyon to Milan", 2, 400, "Mondays, overnight"),
            ("Milan to Munich", 1, 350, "Wednesdays"),
            ("Munich to Lyon", 2, 450, "Fridays, overnight"),
            ("Milan to Lyon", 1, 400, "Thursdays"),
            ("Munich to Milan", 1, 350, "Tuesdays"),
        ),
    ),
    "market-stalls": Template(
        "sell-lots",
        "Market stalls",
        "Traders want one pitch, or two side by side.",
        "Saturday pitches on the square. Bid on one pitch, or on two together.",
        _lots(
            ("Corner", 1, 40, "Open on two sides; the busiest spot"),
            ("Fountain", 1, 30, "In the middle of the square"),
            ("Arcade", 1, 30, "Under cover, with power"),
            ("Gate", 1, 20, "The first stall that visitors pass"),
        ),
    ),
    "blank": Template("sell-lots", "New auction", "Start with no lots, and add your own."),
}
_RELEASED_BUNDLES = {"airport-slots": 2, "freight-lanes": 3, "market-stalls": 2, "blank": 2}
TENDERS = ("tender", "freight-lanes")
"""On the pages these start tenders with rounds. Over the API they do so only when asked."""


def as_tender(template: str) -> Template:
    """One of the `TENDERS`."""
    if template == "freight-lanes":
        return _freight_tender()
    return replace(TEMPLATES[template], description=_HOW_TO_QUOTE, allows=TENDER_RULES)


def as_ascending(template: str) -> Template:
    """Any of them, with one unit of each lot."""
    chosen = TEMPLATES[template]
    if template in ("sell-lots", "tender", "large-scale"):
        title = "Reverse auction" if chosen.allows.procurement else "Live auction"
        chosen = replace(chosen, title=title, description=TEMPLATES["sell-lots"].description)
    return replace(chosen, lots=single_units(chosen.lots))


@cache
def _freight_tender() -> Template:
    """The example workbook, without its carriers and whatever is about particular ones."""
    example = read_tender(examples.folder() / FREIGHT_WORKBOOK)
    needing = {limit.scenario for limit in example.limits if limit.bidders.names} - {""}
    general = (m for m in example.limits if not m.bidders.names and m.scenario not in needing)
    return Template(
        "tender",
        "Freight lanes",
        "Carriers quote a rate for each lane.",
        f"A lane's quantity is its number of loads. {_HOW_TO_QUOTE}",
        example.lots,
        replace(TENDER_RULES, limits=tuple(general)),
    )


def promised_rules(template: str) -> dict[str, Any]:
    """Over the API, four templates keep small bundles and one win each: programs count on that."""
    if template not in _RELEASED_BUNDLES:
        return {}
    released = Rules(max_bundle=_RELEASED_BUNDLES[template])
    return {name: getattr(released, name) for name in (*ANY_BUNDLE, *ANY_WINS)}
