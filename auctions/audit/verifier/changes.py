"""Claims about what changed during the bidding: amendments, the terms, and who was put out."""

from bisect import bisect_left

from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count, some
from auctions.audit.verifier.log import when
from auctions.audit.verifier.logged import Logged, Made
from auctions.records import format as fmt
from auctions.records.canonical import digest
from mechanisms.wording.quoting import quote


def amendments(case: Logged) -> str:
    """They leave the caps alone, on which a lottery's odds rest. A sheet that is older than a
    change to its lots or to the terms counts, but was not made with that in mind."""
    _hosted(case)
    caps = {lot["name"]: (lot.get("category"), lot.get("cap")) for lot in case.opening["lots"]}
    for entry in case.amendments:
        for lot in entry["lots"]:
            if (lot.get("category"), lot.get("cap")) != caps.get(lot["name"], (None, None)):
                raise FalseClaimError(f"Entry {entry['index']} changes the caps on the lots.")
    last = when(case.amendments[-1]["at"])
    tally = f"The organiser made {count(len(case.amendments), 'amendment')}, the last at {last}."
    if not (behind := list(overtaken(case))):
        return f"{tally} Every counted {case.piece} is later than those that touch it."
    raise NotCheckableError(
        f"{tally} What was counted for {some(behind)} is older than a change to its lots or to "
        "the terms, and the record cannot show that they saw it."
    )


def overtaken(case: Logged) -> dict[str, fmt.Amendment]:
    """For each counted sheet with bids, the last amendment that touched it after it was made."""
    latest: dict[str | None, fmt.Amendment] = {}
    for entry in case.amendments:
        files = (file["lot"] for file in (*entry["added"], *entry["removed"]) if file["lot"])
        latest |= dict.fromkeys([*files, *(lot["name"] for lot in entry["lots"])], entry)
        if "terms" in entry:
            latest[None] = entry
    found = {}
    for made, lots in case.made:
        touching = {None, *lots} & latest.keys()
        later = [latest[lot] for lot in touching if _is_before(made, latest[lot])]
        if later:
            found[made["bidder"]] = max(later, key=lambda entry: entry["index"])
    return found


def has_terms(case: Logged) -> bool:
    """Whether there ever were any."""
    return any(text for _, text in _terms(case))


def terms(case: Logged) -> str:
    """Each counted sheet with bids follows its bidder's acceptance of the terms that then stood."""
    stood = _terms(case)
    starts, hashes = [index for index, _ in stood], [digest("terms", text) for _, text in stood]
    accepted: dict[tuple[str, int], int] = {}
    for entry in case.log:
        if entry["kind"] == "acceptance":
            which = max(bisect_left(starts, entry["index"]) - 1, 0)
            if entry["terms_hash"] != hashes[which]:
                raise FalseClaimError(
                    f"Entry {entry['index']} accepts other terms than then stood."
                )
            accepted.setdefault((entry["bidder"], which), entry["index"])
    for made, _ in case.made:
        which = max(bisect_left(starts, made["index"]) - 1, 0)
        since = accepted.get((made["bidder"], which), made["index"])
        if stood[which][1] and since >= made["index"]:
            raise FalseClaimError(f"{made['bidder']} bid without having accepted the terms.")
    return f"{count(len({bidder for bidder, _ in accepted}), 'bidder')} accepted the terms."


def disqualified(case: Logged) -> str:
    """A record holds the reason, and cannot tell whether it is true."""
    _hosted(case)
    reasons = [f"{b} ({_reason(e)})" for b, e in case.disqualified.items()]
    raise NotCheckableError(
        f"The organiser disqualified {some(reasons)}. Their bids are left out, and the "
        "record cannot show that this was just."
    )


def told_first(case: Logged, you: str | None) -> str | None:
    """What a receipt's holder must know before the verdict."""
    if out := case.disqualified.get(you or ""):
        return (
            f"You were disqualified at {when(out['at'])}, so the result does not rest on your "
            f"bids. The organiser's reason: {_reason(out)}."
        )
    if entry := overtaken(case).get(you or ""):
        return (
            f"Your lots or the terms were amended at {when(entry['at'])}, after you last saved "
            "your bids. Those counted under the amended ones."
        )
    return None


def _reason(entry: fmt.Disqualification) -> str:
    return quote(entry["reason"].rstrip("."), 500)


def _hosted(case: Logged) -> None:
    if case.opening["hosting"] is None:
        raise FalseClaimError("The bids were cleared from a file, so nothing can have changed.")


def _terms(case: Logged) -> list[tuple[int, str]]:
    """Each text, with the entry from which it stood."""
    hosting = case.opening["hosting"]
    later = [(entry["index"], entry["terms"]) for entry in case.amendments if "terms" in entry]
    return [(0, hosting.get("terms", "") if hosting else ""), *later]


def _is_before(sheet: Made, entry: fmt.Amendment) -> bool:
    return sheet["index"] < entry["index"] or sheet.get("arrived", sheet["at"]) < entry["at"]
