"""Claims about the log: its chain, the sheets that it vouches for, and the deadline."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.logged import Entry, Logged
from auctions.records import format as fmt
from auctions.records.canonical import digest

_WITHIN_THE_BIDDING = {
    "extension": "An extension",
    "amendment": "An amendment",
    "acceptance": "An acceptance of the terms",
    "disqualification": "A disqualification",
}


def when(time: str) -> str:
    """A time of the log, for a sentence."""
    return f"{time[:10]} {time[11:19]} UTC"


def moment(time: str) -> datetime:
    """A time of the log, to calculate with."""
    try:
        return datetime.fromisoformat(time)
    except ValueError:
        raise FalseClaimError(f"{time} is not a time.") from None


def chain(case: Logged) -> str:
    """Each entry holds the hash of the one before, so none can be changed, added or removed."""
    log, previous, versions = case.log, None, Counter[str]()
    revoked: dict[str, bool] = {}
    for index, entry in enumerate(log):
        if entry["index"] != index or entry["previous"] != previous:
            raise FalseClaimError(f"Entry {index} does not follow from the entry before it.")
        if moment(entry["at"]) < moment(log[max(index - 1, 0)]["at"]):
            raise FalseClaimError(f"Entry {index} is dated earlier than the entry before it.")
        if entry["kind"] == "sheet":
            versions[entry["bidder"]] += 1
            if entry["version"] != versions[entry["bidder"]]:
                raise FalseClaimError(f"Entry {index} skips or repeats one of a bidder's sheets.")
            if moment(entry.get("arrived", entry["at"])) > moment(entry["at"]):
                raise FalseClaimError(f"Entry {index} is dated earlier than its sheet arrived.")
            if revoked.get(entry["bidder"]):
                raise FalseClaimError(f"Entry {index} is a sheet of a bidder who had no link.")
            if (out := case.disqualified.get(entry["bidder"])) and out["index"] < index:
                raise FalseClaimError(f"Entry {index} is a sheet of a disqualified bidder.")
        if entry["kind"] == "link":
            revoked[entry["bidder"]] = entry["change"] == "revoked"
        previous = digest("entry", entry)
    if not re.fullmatch(case.order, " ".join(entry["kind"] for entry in log)):
        raise FalseClaimError(f"The entries are not in the order: {case.order_in_words}.")
    return f"Each of its {len(log):,} entries holds the hash of the one before."


def sheets(case: Case) -> str:
    """The sheets that were counted are exactly each bidder's last one in the log."""
    awaited = dict(case.last_submissions)
    for sheet in case.record["sheets"]:
        if (bidder := sheet["bidder"]) in case.disqualified:
            raise FalseClaimError(f"A sheet of {bidder} is counted, who was disqualified.")
        if (entry := awaited.pop(bidder, None)) is None:
            raise FalseClaimError(f"A sheet of {bidder} is counted twice, or is not in the log.")
        if digest("sheet", sheet) != entry["sheet_hash"]:
            raise FalseClaimError(
                f"The sheet counted for {bidder} is not the one in entry {entry['index']}."
            )
    for bidder, entry in awaited.items():
        raise FalseClaimError(f"The sheet of {bidder} in entry {entry['index']} is not counted.")
    replaced = sum(entry["version"] - 1 for entry in case.last_submissions.values())
    earlier = f" They replaced {count(replaced, 'earlier sheet')}." if replaced else ""
    return f"The sheets of {count(len(case.last_submissions), 'bidder')} match the log.{earlier}"


def rules(case: Case) -> str:
    """Real lots, bundles within the limit, and one bid for each bidder and bundle."""
    book = case.checked_book
    limit = count(book.rules["max_bundle"], "lot")
    return f"{count(len(book.bids), 'bid')}, none repeated, on bundles of at most {limit}."


def deadline(case: Case) -> str:
    """Every sheet, and every change to the auction, came before the deadline that then stood."""
    found = in_time(case.log, first_deadline(case), case.closing)
    return f"{found} Times are by the host's clock."


def first_deadline(case: Logged) -> str:
    """The one that the opening announced."""
    if (hosting := case.opening["hosting"]) is None:
        raise NotCheckableError(
            "The bids were cleared from a file, so the record cannot show when they were made, or "
            "that the rules were announced first."
        )
    return hosting["deadline"]


def in_time(entries: Iterable[Entry], due: str, closing: fmt.Closing) -> str:
    """The same, for the entries of one round."""
    extensions = 0
    for entry in entries:
        if entry["kind"] not in ("sheet", *_WITHIN_THE_BIDDING):
            continue
        if entry["at"] >= due or entry["index"] > closing["index"]:
            what = _WITHIN_THE_BIDDING.get(entry["kind"], f"A sheet of {entry.get('bidder')}")
            raise FalseClaimError(
                f"{what} (entry {entry['index']}, {when(entry['at'])}) came after bidding ended, "
                f"at {when(min(due, closing['at']))}."
            )
        if entry["kind"] == "extension":
            if entry["deadline"] <= due:
                raise FalseClaimError(f"Entry {entry['index']} brings the deadline forward.")
            due, extensions = entry["deadline"], extensions + 1
    if closing["at"] > due:
        raise FalseClaimError(f"The log was closed after the deadline, at {when(closing['at'])}.")
    found = f"The deadline was {when(due)}"
    found += f", after {count(extensions, 'extension')}." if extensions else "."
    if closing["at"] < due:
        found += f" The organiser closed the bidding early, at {when(closing['at'])}."
    return found
