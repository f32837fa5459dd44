"""Claims about a tender's awards: where their rules came from, what they cost, and their bounds."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count, some
from auctions.audit.verifier.tenders.case import Approved, TenderCase
from auctions.audit.verifier.tenders.scoring import Scored
from auctions.records.canonical import digest
from mechanisms.wording.quoting import quote

LARGE = 2000
LARGE_GAP = Fraction(1, 10_000)
"""How far from the best an award may be, with more than `LARGE` quotes and packages. The format
fixes it, since a host who could name a gap could pass any award."""


def each(check: Callable[[TenderCase, Approved], str], case: TenderCase) -> str:
    """A check on every award. A later one may keep the earlier ones, so none is passed over."""
    found, doubts = "", []
    for number, approved in enumerate(case.approved, 1):
        which = f"Approval {number}: " * (len(case.approved) > 1)
        try:
            found = check(case, approved)
        except FalseClaimError as error:
            raise FalseClaimError(f"{which}{error}") from None
        except NotCheckableError as error:
            doubts.append(NotCheckableError(f"{which}{error}", error.off_by))
    if doubts:
        raise max(reversed(doubts), key=lambda error: error.off_by or 0)
    return found


def approvals(case: TenderCase) -> str:
    """The seed is the committed one, and each award is the one that the log has."""
    seed, stated = case.record["seed"], case.record["awards"]
    if digest("seed", seed) != case.opening["seed_hash"]:
        raise FalseClaimError("The seed is not the one whose hash was signed at the opening.")
    logged = [entry["award_hash"] for entry in case.log if entry["kind"] == "approval"]
    if logged != [digest("award", [award, seed]) for award in stated]:
        raise FalseClaimError("The awards are not those whose approvals are in the log.")
    found = f"The log holds the hash of the scenario {quote(stated[-1]['scenario'])}."
    earlier = f" The claims below are also checked of {count(len(stated) - 1, 'earlier award')}."
    return found + earlier * (len(stated) > 1)


def fixed(case: TenderCase) -> str:
    """The rules that are marked as fixed are exactly those of the opening, for that scenario."""
    signed, own = case.opening["rules"]["limits"], []
    if signed and case.opening["hosting"] is None:
        raise FalseClaimError("The offers came from a file, so no rule can have been fixed first.")
    for award in case.record["awards"]:
        case.tick()
        own = [
            rule for rule in signed if rule.get("scenario", award["scenario"]) == award["scenario"]
        ]
        marked = [rule for rule in award["limits"] if rule["fixed"]]
        for place, rule in enumerate(own):
            if marked[place : place + 1] != [rule]:
                raise FalseClaimError(
                    f"The fixed rule {quote(rule['rule'])} was dropped or changed."
                )
        for rule in marked[len(own) :]:
            what = f"The rule {quote(rule['rule'])} is marked as fixed"
            raise FalseClaimError(f"{what}, but was not signed before the bidding.")
    if not own:
        return "None was fixed for this scenario, and none is marked so."
    return f"It has the {count(len({rule['rule'] for rule in own}), 'fixed rule')}, unchanged."


def afterwards(case: TenderCase) -> str:
    """A buyer who has seen the offers can choose rules that make any of them win."""
    stated = case.record["awards"]
    later = dict.fromkeys(r["rule"] for a in stated for r in a["limits"] if not r["fixed"])
    names = f"{count(len(later), 'rule')} ({some([quote(name) for name in later])})"
    found = []
    if later and case.opening["hosting"] is None:
        found.append(f"The record is of a file, so it cannot show that its {names} came first.")
    elif later:
        found.append(f"The buyer chose {names} after the bidding had opened.")
    known = {rule["scenario"] for rule in case.opening["rules"]["limits"] if "scenario" in rule}
    if known and (others := {award["scenario"] for award in stated} - known):
        what = f"The scenario {quote(min(others))} is not"
        found.append(f"{what} among those that were fixed before bidding, and lacks their rules.")
    elif len(known) > 1:
        found.append(f"The buyer chose among {len(known):,} fixed scenarios after the bidding.")
    if found:
        raise NotCheckableError(
            f"{' '.join(found)} Someone who has seen the offers can favour a supplier that way."
        )
    return "The award rests on no rule that was chosen afterwards."


def declines(case: TenderCase) -> str:
    """Only a winner can decline. Suppliers do not sign, so that is the host's word."""
    awards, winners, declined = iter(case.record["awards"]), set[str](), []
    for entry in case.log:
        if entry["kind"] == "approval" and (award := next(awards, None)):
            winners = {line["bidder"] for line in award["lines"]}
        elif entry["kind"] == "decline":
            if entry["bidder"] not in winners:
                raise FalseClaimError(f"{entry['bidder']} declines, but has no award.")
            winners.remove(entry["bidder"])
            declined.append(entry["bidder"] + " (entered by the buyer)" * ("by" in entry))
    raise NotCheckableError(
        f"The log says that {some(declined)} declined, so their offers no longer count. Only they "
        "can tell whether they did."
    )


def kept(case: TenderCase) -> str:
    """A later award keeps all that the last one gave to those who still count, or starts afresh."""
    if case.record["awards"][0]["kept"]:
        raise FalseClaimError("The first award keeps earlier ones, but there were none.")
    found = "There was no earlier award."
    for earlier, later in pairwise(case.approved):
        due = Counter[tuple[str, str]]()
        for line in earlier.stated["lines"]:
            if line["bidder"] not in later.moment.out:
                due[line["bidder"], line["lot"]] += line["quantity"]
        if not (held := later.scenario.kept):
            found = "The buyer awarded everything afresh."
        elif held != dict(due) or earlier.moment.round != later.moment.round:
            raise FalseClaimError("What is kept is not what the approval before it gave.")
        else:
            found = f"The other winners keep {count(len(held), 'line')} of the award before."
    return found


def winners(_: TenderCase, approved: Approved) -> str:
    """Each line is from an offer that counts, within its capacity, and packages win whole."""
    suppliers = count(len({source.supplier for source in approved.lines}), "supplier")
    return f"{count(len(approved.lines), 'offer')} of {suppliers} won."


def feasible(_: TenderCase, approved: Approved) -> str:
    """Nothing is bought twice, what is kept stays, and every hard rule holds."""
    for fault in approved.scored.faults():
        raise FalseClaimError(fault)
    missed = [quote(name) for name in dict.fromkeys(r.name for r, _ in approved.scored.misses)]
    soft = f" It pays the penalty of {some(missed)}." if missed else ""
    return f"No lot is over-bought, and no hard rule is broken.{soft}"


def coverage(_: TenderCase, approved: Approved, least: int | None = None) -> str:
    """Of lots with no ceiling, it leaves the `least` units that any choice of offers could."""
    market, short = approved.market, approved.scored.short
    if short > (most := sum(market.lacking.values()) if least is None else least):
        raise FalseClaimError(
            f"It leaves {count(short, 'unit')} unbought, where {most:,} would do."
        )
    packaged = {lot for source in market.packages.values() for lot in source.units}
    if least is None and short > sum(n for lot, n in market.lacking.items() if lot not in packaged):
        raise NotCheckableError("It takes a search to tell whether packages could cover more.")
    dear = sum(approved.scored.unbought[lot] for lot in market.ceilings)
    left = [f"{count(short, 'unit')} that no choice of offers covers"] * bool(short)
    left += [f"{count(dear, 'unit')} of lots with a ceiling"] * bool(dear)
    return f"It leaves {' and '.join(left)}." if left else "Every unit is bought."


def prices(case: TenderCase, approved: Approved) -> str:
    """Each line costs what was offered, less every discount that is reached, rounded once."""
    scored, unit = approved.scored, case.unit
    for source, lines in approved.lines.items():
        exact = {lot: cost / unit for lot, cost in scored.costs(source).items()}
        spare = round(sum(exact.values(), Fraction(0))) - sum(map(math.floor, exact.values()))
        raised = set(sorted(exact, key=lambda lot: (-(exact[lot] % 1), lot))[:spare])
        for lot, line in lines.items():
            what = f"{source.supplier}'s line on {quote(lot)}"
            if Fraction(line.get("discount", 0)) != round(100 * scored.rates[source], 12):
                rate = f"{float(100 * scored.rates[source]):g}%"
                raise FalseClaimError(f"The discount on {what} should be {rate}.")
            if Fraction(line["cost"]) != (due := (math.floor(exact[lot]) + (lot in raised)) * unit):
                raise FalseClaimError(f"{what} costs {case.amount(due):,f}, not {line['cost']}.")
    discounted = sum(map(bool, scored.rates.values()))
    return f"{count(len(approved.stated['lines']), 'line')}, of which {discounted:,} discounted."


def totals(case: TenderCase, approved: Approved) -> str:
    """The cost is the sum of the lines. The score is what the scenario ranks awards by."""
    stated, score = approved.stated, approved.scored.score
    cost = sum((Fraction(line["cost"]) for line in stated["lines"]), Fraction(0))
    if cost != Fraction(stated["cost"]):
        raise FalseClaimError(f"The lines add up to {case.amount(cost):,f}, not {stated['cost']}.")
    if abs(score - Fraction(stated["score"])) > case.unit / 2:
        raise FalseClaimError(f"The score is {case.amount(score):,f}, not {stated['score']}.")
    return f"It costs {case.amount(cost):,f}, and scores {case.amount(score):,f}."


@dataclass(frozen=True)
class Goal:
    """An award is false if another scores below `claimed`. It is established if none scores below
    `needed`, which no weak bound can lower. Differences within `slack` are a solver's rounding."""

    claimed: Fraction | None
    needed: Fraction
    slack: Fraction


def goal_of(case: TenderCase, approved: Approved) -> Goal:
    """What must be shown of an award."""
    stated, score = approved.stated, approved.scored.score
    bound = None if stated["bound"] is None else Fraction(stated["bound"])
    slack = case.unit / 50 + abs(score) / 10**11
    if bound is not None and bound > score + case.unit / 2:
        raise FalseClaimError("Its bound is above its own score.")
    if stated["status"] == "optimal":
        if bound is None or bound < score - case.unit - slack:
            raise FalseClaimError("It is called optimal, but its bound is below its score.")
        return Goal(score, score, slack)
    widest = score - (abs(score) * LARGE_GAP + 2 * case.unit if approved.market.size > LARGE else 0)
    claimed = None if bound is None else bound - case.unit / 2
    return Goal(claimed, widest if claimed is None else max(widest, claimed), slack)


def optimum(
    case: TenderCase,
    approved: Approved,
    searched: Fraction | None = None,
    better: Scored | None = None,
) -> str:
    """A search may add a floor that it has `searched` up to, and an award that scores `better`."""
    goal, score = goal_of(case, approved), approved.scored.score
    if better and goal.claimed is not None and better.score < goal.claimed - goal.slack:
        told = (
            "is called optimal"
            if goal.claimed == score
            else f"gives {approved.stated['bound']} as the least possible"
        )
        raise FalseClaimError(
            f"It scores {case.amount(score):,f} and {told}, but solving again found an award that "
            f"scores {case.amount(better.score):,f} under the same rules."
        )
    is_solved = searched is not None and searched > approved.floor
    floor = searched if searched is not None and is_solved else approved.floor
    how = "Solving again shows" if is_solved else "Each lot's lowest possible price shows"
    if floor >= score - goal.slack:
        return f"{how} that no award scores below its {case.amount(score):,f}."
    gap = case.at_most(score - floor)
    found = f"{how} that no award scores more than {gap:,f} below its {case.amount(score):,f}."
    found += f" One scores {case.at_most(score - better.score):,f} less." if better else ""
    if floor >= goal.needed - goal.slack:
        return f"{found} That confirms its bound, and is within the 0.01% allowed a large tender."
    why = {
        "optimal": "It is called optimal",
        "within_gap": "It is called close enough to the best",
        "stopped": "Its search was stopped at the time limit",
    }
    raise NotCheckableError(f"{why[approved.stated['status']]}. {found}", gap)
