"""What a record says of ties. Only a search can tell that there were no others."""

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError
from auctions.audit.verifier.logged import Logged
from auctions.records.canonical import digest

_MOST_NAMED = 3


def is_announced(case: Logged) -> bool:
    """Whether the opening promised that its seed would break ties."""
    return "ties" in (case.opening["hosting"] or {})


def listed(case: Case) -> str:
    """The seed is the committed one, and the ties that are listed agree with the result."""
    if (ties := case.record.get("ties")) is None:
        raise FalseClaimError("The rules say that the seed breaks ties, and it is not revealed.")
    if digest("seed", ties["seed"]) != case.opening["seed_hash"]:
        raise FalseClaimError("The seed is not the one whose hash was signed at the opening.")
    lottery, book = case.record["lottery"], case.book
    if lottery:
        served = {id(book.bid(number)) for number in lottery["holdings"]}
    else:
        served = {id(bid) for bid, _ in case.winners}
    told = []
    for tie in ties["found"]:
        won, lost = ([book.bid(str(number)) for number in tie[side]] for side in ("won", "lost"))
        if any(id(bid) not in served for bid in won) or any(id(bid) in served for bid in lost):
            raise FalseClaimError("A tie is listed as going another way than the result has it.")
        ours, theirs = (" and ".join(map(book.describe, b[:_MOST_NAMED])) for b in (won, lost))
        told.append(f"a tie went to {ours or 'other bids'}, against {theirs or 'other odds'}")
    more = f", and there were {len(told) - _MOST_NAMED:,} more" * (len(told) > _MOST_NAMED)
    says = f"The record says that {'; '.join(told[:_MOST_NAMED]) or 'no tie was found'}{more}."
    if is_announced(case):
        raise NotCheckableError(f"{says} It takes a search to check that against the seed.")
    return (
        f"{says} The rule is a random order of the bidders, by the seed and their names. The "
        "record holds no names, so nobody can check that order from it."
    )
