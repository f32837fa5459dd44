"""Claims about time: the end, as each entry moved it, and whether each entry came before it."""

from datetime import datetime, timedelta
from itertools import pairwise

from auctions.audit.verifier.ascending.case import AscendingCase
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count, some
from auctions.audit.verifier.log import first_deadline, moment, when
from auctions.records import ascending_format as asc
from auctions.records.canonical import timestamp

_LEAST_TO_ANSWER = timedelta(seconds=30)
_OF_THE_CLOCK = ("pause", "resumption", "outage", "extension")
_CALL_FOR_AN_ANSWER = ("void", "increment", "disqualification")


class Clock:
    """Building one replays a hosted auction's log."""

    def __init__(self, case: AscendingCase) -> None:
        self.first = self.end = moment(first_deadline(case))
        self.paused: datetime | None = None
        self.overtaken: list[str] = []
        """The bids that were logged in a pause or after the end, and are said to be earlier."""
        self.reopenings = 0
        self._soft_close = timedelta(seconds=case.opening["rules"]["soft_close"])
        self._to_answer = max(self._soft_close, _LEAST_TO_ANSWER)
        for before, entry in pairwise(case.record["log"]):
            try:
                self._take(entry, moment(entry["at"]), moment(before["at"]))
            except OverflowError:
                raise self._fault(entry, "puts the end beyond the calendar") from None

    def _take(self, entry: asc.Entry, at: datetime, before: datetime) -> None:
        if entry["kind"] == "bid":
            self._bid(entry, at)
        elif entry["kind"] == "resumption":
            if self.paused is None:
                raise self._fault(entry, "follows no pause")
            self.end, self.paused = at + max(self.end - self.paused, self._to_answer), None
            if moment(entry["deadline"]) != self.end:
                raise self._fault(entry, f"should have put the end at {timestamp(self.end)}")
        elif self.paused and entry["kind"] in _OF_THE_CLOCK:
            raise self._fault(entry, "came during a pause")
        elif entry["kind"] == "outage":
            self._outage(entry, at)
        elif entry["kind"] == "closing":
            if not self.paused and at > max(self.end, before):
                raise self._late(entry)
        elif self.paused is None and entry["kind"] != "link":
            self._while_running(entry, at)

    def _bid(self, bid: asc.Bid, at: datetime) -> None:
        if (arrived := moment(bid.get("arrived", bid["at"]))) > at:
            raise self._fault(bid, "is dated earlier than it arrived")
        if self.paused and arrived >= self.paused:
            raise self._fault(bid, "came during a pause")
        if arrived >= self.end:
            raise self._late(bid)
        if self.paused or at >= self.end:
            self.overtaken.append(str(bid["number"]))
        self.end = max(self.end, arrived + self._soft_close)

    def _outage(self, outage: asc.Outage, at: datetime) -> None:
        since, end = moment(outage["since"]), moment(outage["deadline"])
        if since > min(at, self.end):
            raise self._fault(outage, "began after it was logged, or after the end")
        if end < self.end + (at - since):
            raise self._fault(outage, "puts the end back by less than it lasted")
        self.end, self.reopenings = end, self.reopenings + (at >= self.end)

    def _while_running(self, entry: asc.Entry, at: datetime) -> None:
        if at >= self.end:
            raise self._late(entry)
        if entry["kind"] == "pause":
            self.paused = at
        elif entry["kind"] == "extension":
            if moment(entry["deadline"]) <= self.end:
                raise self._fault(entry, "brings the end forward")
            self.end = moment(entry["deadline"])
        elif entry["kind"] in _CALL_FOR_AN_ANSWER:
            self.end = max(self.end, at + self._to_answer)

    def _late(self, entry: asc.Entry) -> FalseClaimError:
        return self._fault(entry, f"came after the end, which was at {_when(self.end)}")

    def _fault(self, entry: asc.Entry, fault: str) -> FalseClaimError:
        what = f"Bid {entry['number']}" if entry["kind"] == "bid" else f"The {entry['kind']}"
        return FalseClaimError(f"{what} (entry {entry['index']}, {when(entry['at'])}) {fault}.")


def deadline(case: AscendingCase) -> str:
    """Nothing came in a pause or after the end, and the end moved only as the rules say."""
    if case.opening["hosting"] is None and any(e["kind"] in _OF_THE_CLOCK for e in case.log):
        raise FalseClaimError("The bids were replayed from a file, so there was no clock to move.")
    clock = Clock(case)
    moved = f", and moved to {_when(clock.end)} as the rules say" * (clock.end != clock.first)
    found = f"The end was set for {_when(clock.first)}{moved}. Times are by the host's clock."
    if clock.overtaken:
        raise NotCheckableError(
            f"{found} Only on its word did these bids arrive before the pause or the end that the "
            f"log has before them: {some(clock.overtaken)}."
        )
    return found


def full_time(case: AscendingCase) -> str:
    """Whoever closes by hand picks the moment, and with it the leaders."""
    clock, closed = _clock(case), case.log[-1]["at"]
    if clock.paused or moment(closed) < clock.end:
        left = f"The end was to be {_when(clock.end)}"
        raise NotCheckableError(
            f"The organiser closed the bidding by hand at {when(closed)}, with the leaders in "
            f"view. {'It was paused' if clock.paused else left}, so others might still have bid."
        )
    return f"It closed by the clock, at {_when(clock.end)}."


def outages(case: AscendingCase) -> str:
    """A host who disliked the leaders could call the end an outage."""
    logged = [entry for entry in case.record["log"] if entry["kind"] == "outage"]
    spans = [f"{when(entry['since'])} to {when(entry['at'])}" for entry in logged]
    reopened = " The bidding went on after its end had passed." * bool(_clock(case).reopenings)
    raise NotCheckableError(
        f"The host put the end back for {count(len(logged), 'outage')}: {some(spans)}.{reopened} "
        "The record cannot show that the server was down."
    )


def _clock(case: AscendingCase) -> Clock:
    try:
        return Clock(case)
    except FalseClaimError:
        raise NotCheckableError("The log does not keep to the clock.") from None


def _when(time: datetime) -> str:
    return when(time.isoformat())
