"""One tender's record under audit: how things stood at each closing, round and approval."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError
from auctions.audit.verifier.logged import BIDDING, Entry, Logged, Sheet
from auctions.audit.verifier.tenders.market import Lots, Market, Offers, Source, listed, offers_on
from auctions.audit.verifier.tenders.scoring import Rule, Scenario, Scored
from auctions.records import format as fmt
from auctions.records import tender_format
from auctions.records.canonical import digest
from mechanisms.wording.quoting import quote

_LARGEST = 50_000_000
_BETWEEN = "( (link|disqualification|approval|decline))*"
OUT = {"disqualification": "was disqualified", "exclusion": "was left out", "decline": "declined"}


@dataclass(frozen=True)
class Moment:
    """Just before an `entry`: the lots, each supplier's last sheet, and who no longer counts."""

    entry: Entry
    round: int
    lots: Lots
    sheets: Mapping[str, fmt.Submission]
    out: Mapping[str, str]
    """With the kind of entry that put them out."""


@dataclass
class Approved:
    """An award, read against the offers that counted when it was approved."""

    stated: tender_format.Award
    moment: Moment
    market: Market

    @cached_property
    def scenario(self) -> Scenario:
        kept = {(line["bidder"], line["lot"]): line["quantity"] for line in self.stated["kept"]}
        rules = [Rule(rule, self.market) for rule in self.stated["limits"]]
        return Scenario(self.market, rules, kept)

    @cached_property
    def lines(self) -> dict[Source, dict[str, tender_format.Line]]:
        """Under the offers that they are from, by lot."""
        found: dict[Source, dict[str, tender_format.Line]] = {}
        for line in self.stated["lines"]:
            who, lot, package = line["bidder"], line["lot"], frozenset(line.get("package", ()))
            if how := self.moment.out.get(who):
                raise FalseClaimError(f"{who} wins {quote(lot)}, but {OUT[how]}.")
            market = self.market
            source = (
                market.packages.get((who, package)) if package else market.quotes.get((who, lot))
            )
            if source is None or line["quantity"] > source.units.get(lot, 0) * source.most:
                what = f"{line['quantity']:,} of {quote(lot)}"
                raise FalseClaimError(f"{who} wins {what}, but made no such offer.")
            if found.setdefault(source, {}).setdefault(lot, line) is not line:
                raise FalseClaimError(f"{who} wins {quote(lot)} twice.")
        for source, lines in found.items():
            if source.package and source.units != {n: x["quantity"] for n, x in lines.items()}:
                what = f"part of their package {listed(source.package)}"
                raise FalseClaimError(f"{source.supplier} wins only {what}.")
        return found

    @cached_property
    def scored(self) -> Scored:
        try:
            choice = {
                source: 1 if source.package else sum(line["quantity"] for line in lines.values())
                for source, lines in self.lines.items()
            }
        except FalseClaimError:
            raise NotCheckableError("The winners are not all real offers.") from None
        return Scored(self.scenario, choice)

    @cached_property
    def floor(self) -> Fraction:
        return self.scenario.floor(self.scored.short)


@dataclass
class TenderCase(Logged):
    """A record may hold any amount of work, so checking it reads a clock."""

    record: tender_format.Record
    opening: tender_format.Opening
    seconds_left: Callable[[], float]

    order = (
        f"opening{BIDDING}{_BETWEEN}( round( (shortlisting|exclusion))*{BIDDING}{_BETWEEN})*"
        "(?<=approval)"
    )
    order_in_words = "opening, each round with its close, approval"

    def tick(self) -> None:
        if self.seconds_left() <= 0:
            raise NotCheckableError("The time limit came before this was checked.")

    @property
    def unit(self) -> Fraction:
        return Fraction(1, 10 ** self.opening["rules"]["decimals"])

    def amount(self, exact: Fraction, rounding: Callable[[Fraction], int] = round) -> Decimal:
        """To the unit, and half to even unless told otherwise."""
        return Decimal(f"{rounding(exact / self.unit)}e-{self.opening['rules']['decimals']}")

    def at_most(self, exact: Fraction) -> Decimal:
        return self.amount(exact, math.ceil)

    def last_sheets(self, bidder: str) -> list[Sheet]:
        return super().last_sheets(bidder)[-1:]

    @cached_property
    def counted(self) -> Sequence[Sheet]:
        out = {entry.get("bidder") for entry in self.log if entry["kind"] in OUT}
        return list({s["bidder"]: s for s in self.sheets if s["bidder"] not in out}.values())

    @cached_property
    def hashes(self) -> list[str]:
        return [digest("sheet", sheet) for sheet in self.sheets]

    @cached_property
    def _size(self) -> int:
        """Each moment and each rule holds the lots and the suppliers, and each award the offers."""
        awards, offers = self.record["awards"], sum(len(sheet["bids"]) for sheet in self.sheets)
        held = sum(entry["kind"] == "closing" for entry in self.log)
        held += sum(1 + len(award["limits"]) for award in awards)
        names = len(self.lots) + len({entry.get("bidder") for entry in self.log})
        return held * names + 10 * len(awards) * offers

    def moments(self, kind: str) -> Iterator[Moment]:
        """At each entry of a kind."""
        if self._size > _LARGEST:
            raise NotCheckableError("It has too many rounds, approvals or rules to check.")
        lots, number = {lot["name"]: lot for lot in self.opening["lots"]}, 1
        sheets, out = dict[str, fmt.Submission](), dict[str, str]()
        for entry in self.log:
            if entry["kind"] == kind:
                self.tick()
                yield Moment(entry, number, dict(lots), dict(sheets), dict(out))
            if entry["kind"] == "amendment":
                lots |= {lot["name"]: lot for lot in entry["lots"]}
            elif entry["kind"] == "sheet":
                sheets[entry["bidder"]] = entry
            elif entry["kind"] in OUT:
                out[str(entry.get("bidder"))] = entry["kind"]
            elif entry["kind"] == "round":
                number += 1

    @cached_property
    def closing_sheets(self) -> list[tuple[fmt.Submission, Lots]]:
        """The entries whose sheets stood at a closing, each with the lots at the first of those."""
        found: dict[int, tuple[fmt.Submission, Lots]] = {}
        for moment in self.moments("closing"):
            for bidder, entry in moment.sheets.items():
                if moment.out.get(bidder) != "disqualification":
                    found.setdefault(entry["index"], (entry, moment.lots))
        return [found[index] for index in sorted(found)]

    @cached_property
    def checked_offers(self) -> dict[int, Offers]:
        """By the index of their sheet's entry."""
        sheets, found = dict(zip(self.hashes, self.record["sheets"], strict=True)), {}
        for entry, lots in self.closing_sheets:
            sheet = sheets.get(entry["sheet_hash"])
            if sheet is None or sheet["bidder"] != entry["bidder"]:
                raise NotCheckableError("A sheet is missing.")
            found[entry["index"]] = offers_on(sheet, lots)
        return found

    def market(self, moment: Moment) -> Market:
        """The offers of all who still count."""
        counting = {b: e["index"] for b, e in moment.sheets.items() if b not in moment.out}
        try:
            offers = {bidder: self.checked_offers[index] for bidder, index in counting.items()}
        except (FalseClaimError, KeyError):
            raise NotCheckableError("A sheet breaks the rules, or came after the close.") from None
        return Market(moment.lots, offers, self.tick)

    @cached_property
    def approved(self) -> list[Approved]:
        moments = list(self.moments("approval"))
        if len(moments) != len(self.record["awards"]):
            raise NotCheckableError("The awards are not those that were approved.")
        pairs = zip(self.record["awards"], moments, strict=True)
        return [Approved(award, moment, self.market(moment)) for award, moment in pairs]
