"""Claims about who signed, and about what the host told a bidder while the auction ran."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, cast

from pydantic import ValidationError

from auctions.audit.verifier import links
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.log import when
from auctions.audit.verifier.logged import Logged, Sheet
from auctions.records import ascending_format, tender_format
from auctions.records import format as fmt
from auctions.records.canonical import digest
from auctions.records.signing import is_signed

Receipt = fmt.Receipt | tender_format.Receipt | ascending_format.Receipt


def signature(document: Mapping[str, Any]) -> str:
    """One signature covers every value in the record."""
    if not is_signed(document):
        raise FalseClaimError("The signature does not match: something was changed after signing.")
    return "The Ed25519 signature matches every value in the record."


def signer(
    key: str, expected: str | None, own_key: str | None, receipts: Sequence[Mapping[str, Any]]
) -> str:
    """A signature is worth only as much as the knowledge of whose key made it."""
    witnesses = [("the key that you gave", expected)] if expected else []
    witnesses += [("the key on your receipt", r["key"]) for r in receipts if is_signed(r)]
    for whose, other in witnesses:
        if other != key:
            raise FalseClaimError(f"The record is signed by {key}, but {whose} is {other}.")
    known = ["this server's key"] * (key == own_key) + [whose for whose, _ in witnesses]
    if not known:
        stranger = ", which is not this server's" if own_key else ""
        raise NotCheckableError(
            f"It is signed by the key {key}{stranger}. A forger can sign with a key of their own, "
            "so give your receipt, or the key that the host announced."
        )
    return f"It is signed by {key}, which is {' and '.join(dict.fromkeys(known))}."


def checked_receipt(document: Mapping[str, Any]) -> Receipt:
    """A receipt that is well formed and signed."""
    later = (v for v in (tender_format, ascending_format) if document.get("version") == v.VERSION)
    try:
        if is_signed(document):
            return cast(Receipt, next(later, fmt).RECEIPTS.validate_python(document))
    except ValidationError:
        raise FalseClaimError("The receipt is signed, but is not in the right format.") from None
    raise FalseClaimError("The receipt was changed after it was signed, so it proves nothing.")


def receipt(case: Logged, document: Mapping[str, Any] | None) -> str:
    """Whatever the host signed for a bidder is in the log, and their sheet was counted."""
    if document is None:
        raise NotCheckableError("No receipt was given. Only a receipt reveals a dropped bid.")
    held, log = checked_receipt(document), case.log
    if held["opening_hash"] != digest("entry", case.opening):
        raise FalseClaimError(
            "The receipt is for other rules or lots: they were changed after it was signed, or it "
            "is from another auction."
        )
    for entry in held["entries"]:
        if entry["index"] >= len(log) or log[entry["index"]] != entry:
            what = f"{'your' if entry['kind'] in ('sheet', 'bid') else 'the'} {entry['kind']}"
            raise FalseClaimError(
                f"The host signed {what} as entry {entry['index']}, at {when(entry['at'])}. The "
                "record has dropped or altered it, or an entry before it."
            )
    if bids := [entry for entry in held["entries"] if entry["kind"] == "bid"]:
        return (
            f"You are {bids[0]['bidder']}. The log has the {count(len(bids), 'bid')} on this "
            f"receipt, and is unchanged up to entry {held['entries'][-1]['index']}."
        )
    own = [entry for entry in held["entries"] if entry["kind"] == "sheet"]
    if not own:
        entries = count(len(held["entries"]), "entry", "entries")
        return f"This receipt is for no {case.piece}. Its {entries}, as announced, are in the log."
    return _counted(case, own[-1], held["sheet"])


def changed_since(case: Logged, receipts: Sequence[Mapping[str, Any]]) -> str | None:
    """A warning, if a bidder's counted sheet is later than every receipt given for them, or came
    by a link that was neither their first nor their last."""
    held: list[fmt.Submission] = []
    for document in receipts:
        with suppress(FalseClaimError):
            held += [e for e in checked_receipt(document)["entries"] if e["kind"] == "sheet"]
    for entry in sorted(held, key=lambda entry: -entry["index"]):
        if entry not in case.submissions or entry["bidder"] in case.disqualified:
            continue
        last = case.last_submissions[entry["bidder"]]
        if last not in held:
            if link := links.reissue_before(case, last, after=entry["index"]):
                return links.under_another_link(link, last)
            return (
                f"Your bids were changed at {when(last['at'])}, after your receipt. If you did not "
                "change them, someone else did, and the result does not rest on your bids."
            )
        # A receipt fetched with a still later link is for whatever the link in between had saved.
        link = links.reissue_before(case, last)
        later = (e for e in case.link_changes.get(last["bidder"], []) if e["index"] > last["index"])
        if link and last["version"] > 1 and any(e["change"] == "reissued" for e in later):
            return links.under_another_link(link, last)
    return None


def _counted(case: Logged, entry: fmt.Submission, sheet: Sheet | None) -> str:
    bidder = entry["bidder"]
    if sheet and digest("sheet", sheet) != entry["sheet_hash"]:
        raise FalseClaimError("The host logged another sheet than the one on your receipt.")
    if bidder in case.disqualified:
        raise NotCheckableError("Your sheet is in the log, but you were disqualified.")
    if (last := case.last_submissions[bidder]) != entry:
        raise NotCheckableError(
            f"Your receipt, for version {entry['version']}, is in the log, but version "
            f"{last['version']} replaced it at {when(last['at'])}. If you made that change, audit "
            "with its receipt. If you did not, someone else changed your bids."
        )
    counted = case.last_sheets(bidder)
    if [digest("sheet", s) for s in counted] != [entry["sheet_hash"]]:
        raise FalseClaimError(f"Your sheet is entry {entry['index']}, but it was not counted.")
    bids = count(len(counted[0]["bids"]), "bid")
    return f"You are {bidder}. Your sheet of {bids} is entry {entry['index']}, and was counted."
