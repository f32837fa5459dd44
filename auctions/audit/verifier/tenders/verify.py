"""Every claim about a tender's record, in the order in which a reader would ask."""

from collections.abc import Callable, Iterator
from functools import partial

from auctions.audit.verifier.claims import NotCheckableError
from auctions.audit.verifier.log import when
from auctions.audit.verifier.tenders import awards, rounds
from auctions.audit.verifier.tenders.case import TenderCase

Check = tuple[str, str, Callable[[TenderCase], str]]


def about_rounds(case: TenderCase) -> Iterator[Check]:
    """How the offers were gathered."""
    yield "rules", "Every counted offer obeys the rules", rounds.rules
    yield "deadline", "Every counted offer came before its deadline", rounds.deadlines
    if any(entry["kind"] == "round" for entry in case.log):
        yield "shortlist", "Nobody was left off a shortlist unfairly", rounds.shortlist
        yield "feedback", "Each supplier was told the truth between rounds", rounds.feedback
        if not case.opening["rules"]["may_raise"]:
            yield "raising", "No offer was raised or withdrawn after its round", rounds.raising


def about_awards(case: TenderCase) -> Iterator[Check]:
    """What was made of them."""
    yield "approval", "The award is the one that was approved", awards.approvals
    yield "fixed", "The rules that were fixed before bidding all apply", awards.fixed
    yield "afterwards", "No rule was chosen with the offers in view", awards.afterwards
    if any(entry["kind"] == "decline" for entry in case.log):
        yield "declined", "Whoever is said to have declined did so", awards.declines
    if case.record["awards"][1:] or case.record["awards"][0]["kept"]:
        yield "kept", "What is kept follows from the approval before", awards.kept
    for name, words, check in (
        ("winners", "Every winning offer was made, and counts", awards.winners),
        ("feasible", "The award keeps to the scenario's rules", awards.feasible),
        ("coverage", "Nothing is left unbought that had to be bought", awards.coverage),
        ("prices", "Each line's cost is right, with every discount taken", awards.prices),
        ("totals", "The cost and the score add up", awards.totals),
        ("optimum", "No award under these rules is better", awards.optimum),
    ):
        yield name, words, partial(awards.each, check)
    yield "ties", "Any tie was broken by the committed seed", _ties


def told_first(case: TenderCase, you: str | None) -> str | None:
    """What a receipt's holder must know before the verdict."""
    for entry in case.log:
        if entry["kind"] == "exclusion" and entry["bidder"] == you:
            at = when(entry["at"])
            return f"You were left off the shortlist at {at}, so your offers no longer count."
        if entry["kind"] == "decline" and entry["bidder"] == you:
            how = "The buyer entered" if "by" in entry else "The log says"
            return (
                f"{how} that you declined your award, at {when(entry['at'])}. If you did not, it "
                "was taken from you."
            )
    return None


def _ties(case: TenderCase) -> str:
    if case.opening["hosting"] is None:
        raise NotCheckableError(
            "If awards tied, the suppliers' names decided, and the record holds no names."
        )
    raise NotCheckableError("It takes a search to tell whether awards tied, and which should win.")
