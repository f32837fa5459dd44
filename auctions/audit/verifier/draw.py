"""Claims about the randomness: the ticket follows from it, and nobody knew it in time."""

import hashlib
import re

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.log import moment, when
from auctions.records import drand
from auctions.records import format as fmt
from auctions.records.canonical import digest, timestamp
from mechanisms.wording.quoting import quote


def ticket(case: Case, lottery: fmt.Lottery, draw: fmt.Draw) -> str:
    """The seed is the one that was committed to, and the ticket is the hash of all the inputs."""
    if digest("seed", draw["seed"]) != case.opening["seed_hash"]:
        raise FalseClaimError("The seed is not the one whose hash was signed at the opening.")
    if hosting := case.opening["hosting"]:
        public, source = _public_value(case, hosting, draw["public_value"])
        words = [sheet["word"] for sheet in case.record["sheets"]]
        _check_sheet_order(case)
        inputs = {"log": digest("entry", case.closing), "seed": draw["seed"], "words": words}
        seed = digest("draw", inputs | {"public": public})
        typed = count(sum(map(bool, words)), "bidder's word", "bidders' words")
        basis = f"the sealed log, the committed seed, {typed} and {source}"
    elif draw["public_value"] is None:
        seed, basis = draw["seed"], f"the seed {quote(draw['seed'])}"
    else:
        raise FalseClaimError("The record has a public value, but the rules name no source.")
    if (right := _sample(seed, lottery["tickets"])) != draw["ticket"]:
        raise FalseClaimError(f"Ticket {draw['ticket']:,} was used, not {right:,}, from {basis}.")
    return f"Of {count(lottery['tickets'], 'ticket')}, number {right:,} follows from {basis}."


def foresight(case: Case, lottery: fmt.Lottery, draw: fmt.Draw) -> str:
    """Whoever knows the ticket while the lottery is laid out can put any bid on it."""
    fixed, hosting = case.commitment, case.opening["hosting"]
    if fixed and fixed["lottery_hash"] != digest("lottery", [lottery, draw["seed"]]):
        raise FalseClaimError(f"The lottery is not the one published in entry {fixed['index']}.")
    if not fixed and case.mechanism in ("lottery", "tight-lottery"):
        raise FalseClaimError("The lottery's hash was never published.")
    if hosting is None:
        raise NotCheckableError(
            "Whoever cleared the file gave the seed, and could have foreseen or chosen the draw, "
            "unless the seed is a public value that was announced beforehand."
        )
    if hosting["draw_source"] == "none":
        raise NotCheckableError(
            "The rules name no public random value, so the host could have foreseen the draw."
        )
    if not fixed:
        raise NotCheckableError("This mechanism does not publish its lottery before the draw.")
    if hosting["draw_source"] == "typed":
        raise NotCheckableError(
            f"Look it up yourself: the organiser typed {quote(draw['public_value'])}, from "
            f"{quote(hosting['draw_note'], 300)}. It must be that source's number, and must have "
            f"appeared after {when(fixed['at'])}, when the lottery was fixed."
        )
    number = _round(case, hosting)
    try:
        due = timestamp(drand.due(number))
    except OverflowError:
        raise FalseClaimError(f"drand round {number:,} is beyond the calendar.") from None
    if fixed["at"] >= due:
        raise NotCheckableError(
            f"The lottery was fixed at {when(fixed['at'])}, and drand round {number:,} had "
            f"appeared at {when(due)}. The host could have known the ticket by then."
        )
    return (
        f"The lottery was fixed at {when(fixed['at'])} by the host's clock, and drand round "
        f"{number:,} appeared at {when(due)}. A receipt saved between the two confirms the order."
    )


def _check_sheet_order(case: Case) -> None:
    """The words are hashed in the sheets' order, which would otherwise be the host's to choose."""
    numbers = [int(sheet["bidder"].removeprefix("bidder-")) for sheet in case.record["sheets"]]
    if numbers != sorted(numbers):
        raise FalseClaimError("The sheets, and so the bidders' words, are out of order.")


def _round(case: Case, hosting: fmt.Hosting) -> int:
    return drand.round_after(moment(case.closing["at"]), hosting["draw_wait_minutes"])


def _public_value(case: Case, hosting: fmt.Hosting, value: str | None) -> tuple[str | None, str]:
    """What goes into the hash, and what to call it."""
    if hosting["draw_source"] == "none":
        if value is not None:
            raise FalseClaimError("The record has a public value, but the rules name no source.")
        return None, "no public value"
    if hosting["draw_source"] == "typed":
        if value is None or not re.fullmatch(fmt.TYPED_NUMBER, value):
            raise FalseClaimError("The rules call for a typed number, and the record has none.")
        return re.sub(r"[.,]", "", value).strip("0"), f"the typed number {value}"
    number = _round(case, hosting)
    if value is None or not drand.is_signature_of(number, value):
        raise FalseClaimError(f"The public value is not drand's signature of round {number:,}.")
    return hashlib.sha256(bytes.fromhex(value)).hexdigest(), f"drand round {number:,}"


def _sample(seed: str, tickets: int) -> int:
    attempt, bits = 0, (tickets - 1).bit_length()
    while True:
        hashed = hashlib.sha256(f"lotwise-draw:{attempt}:{seed}".encode()).hexdigest()
        if (number := int(hashed, 16) >> (256 - bits)) < tickets:
            return number
        attempt += 1
