"""Who could have changed a bidder's bids: an organiser who reissues a link can use it too."""

from bisect import bisect_left

from auctions.audit.verifier.claims import NotCheckableError, count, some
from auctions.audit.verifier.log import when
from auctions.audit.verifier.logged import Logged, Made
from auctions.records import format as fmt


def own_links(case: Logged, you: str | None) -> str:
    """No counted sheet came by a link that was issued during the bidding."""
    changes = [entry for entries in case.link_changes.values() for entry in entries]
    reissued = sum(entry["change"] == "reissued" for entry in changes)
    tally = f"The organiser reissued {count(reissued, 'link')} and revoked "
    tally += f"{len(changes) - reissued:,} during the bidding."
    doubtful = dict.fromkeys(last["bidder"] for last in case.sent if reissue_before(case, last))
    if not doubtful:
        return f"{tally} No counted {case.piece} came by a reissued link."
    named = [f"{b} (you)" if b == you else b for b in sorted(doubtful, key=lambda b: b != you)]
    raise NotCheckableError(
        f"{tally} What was counted for {some(named)} came by a reissued "
        "link, and the record cannot show who held that."
    )


def reissue_before(case: Logged, sheet: Made, after: int = 0) -> fmt.NewLink | None:
    """The reissue by whose link a sheet came, if that is later than entry `after`."""
    changes = [] if "by" in sheet else case.link_changes.get(sheet["bidder"], [])
    earlier = bisect_left(changes, sheet["index"], key=lambda entry: entry["index"])
    return changes[earlier - 1] if earlier and changes[earlier - 1]["index"] > after else None


def under_another_link(link: fmt.NewLink, sheet: fmt.Submission) -> str:
    """What a bidder is told before anything else."""
    return (
        f"Your bids were changed under another link. The organiser {link['change']} your link at "
        f"{when(link['at'])}, and version {sheet['version']} replaced your bids at "
        f"{when(sheet['at'])}. If that was not you, the result does not rest on your bids."
    )
