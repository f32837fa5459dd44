"""What the log of any format says: who sent which sheet, and what changed meanwhile."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, cast

from auctions.records import ascending_format, tender_format
from auctions.records import format as fmt

Entry = fmt.Entry | tender_format.Entry | ascending_format.Entry
Made = fmt.Submission | ascending_format.Bid
Sheet = fmt.Sheet | tender_format.Sheet

BIDDING = "( (sheet|link|extension|amendment|acceptance|disqualification))* closing"
"""The kinds of entry in one round, as a pattern."""


@dataclass
class Logged:
    """A well-formed record."""

    record: fmt.Record | tender_format.Record | ascending_format.Record
    opening: fmt.Opening | tender_format.Opening | ascending_format.Opening

    order: ClassVar[str]
    """The pattern that the kinds of its entries must follow."""
    order_in_words: ClassVar[str]
    piece: ClassVar[str] = "sheet"
    """What a bidder sends."""

    @property
    def log(self) -> Sequence[Entry]:
        return self.record["log"]

    @property
    def sheets(self) -> Sequence[Sheet]:
        return cast(Sequence[Sheet], self.record.get("sheets", ()))

    @property
    def counted(self) -> Sequence[Sheet]:
        """The sheets on which the result rests."""
        return self.sheets

    @cached_property
    def made(self) -> list[tuple[Made, set[str]]]:
        """Each entry whose bids count, with their lots."""
        return [
            (entry, {lot for bid in sheet["bids"] for lot in bid["lots"]})
            for sheet in self.counted
            if sheet["bids"] and (entry := self.last_submissions.get(sheet["bidder"]))
        ]

    @property
    def sent(self) -> Iterable[Made]:
        """The entries that count, also those that only withdraw bids."""
        return self.last_submissions.values()

    def last_sheets(self, bidder: str) -> list[Sheet]:
        """Those that the record gives as a bidder's last. There should be one."""
        return [sheet for sheet in self.sheets if sheet["bidder"] == bidder]

    @cached_property
    def lots(self) -> list[fmt.Lot]:
        """As they stood at the close."""
        lots = list(self.opening["lots"])
        places = {lot["name"]: place for place, lot in enumerate(lots)}
        for lot in (lot for amendment in self.amendments for lot in amendment["lots"]):
            place = places.setdefault(lot["name"], len(lots))
            lots[place : place + 1] = [lot]
        return lots

    @cached_property
    def amendments(self) -> list[fmt.Amendment]:
        return [entry for entry in self.log if entry["kind"] == "amendment"]

    @cached_property
    def disqualified(self) -> dict[str, fmt.Disqualification]:
        return {e["bidder"]: e for e in self.log if e["kind"] == "disqualification"}

    @cached_property
    def submissions(self) -> list[fmt.Submission]:
        return [entry for entry in self.log if entry["kind"] == "sheet"]

    @cached_property
    def last_submissions(self) -> dict[str, fmt.Submission]:
        """Those that count."""
        return {e["bidder"]: e for e in self.submissions if e["bidder"] not in self.disqualified}

    @cached_property
    def link_changes(self) -> dict[str, list[fmt.NewLink]]:
        changes: dict[str, list[fmt.NewLink]] = {}
        for entry in self.log:
            if entry["kind"] == "link":
                changes.setdefault(entry["bidder"], []).append(entry)
        return changes
