"""Claims about a tender's rounds: their sheets, deadlines, shortlists and feedback."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise, takewhile

from auctions.audit.verifier import log
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count, some
from auctions.audit.verifier.logged import Entry
from auctions.audit.verifier.tenders.case import Moment, TenderCase
from auctions.audit.verifier.tenders.market import Lots, Offers, listed
from auctions.records import tender_format
from auctions.records.canonical import digest
from mechanisms.wording.quoting import quote

Shown = dict[str, int | str]
"""A rank or a light, by lot."""


def sheets(case: TenderCase) -> str:
    """The record holds exactly the sheets that stood when some round closed."""
    due = [entry for entry, _ in case.closing_sheets]
    for place, entry in enumerate(due):
        is_there = case.hashes[place : place + 1] == [entry["sheet_hash"]]
        if not is_there or case.sheets[place]["bidder"] != entry["bidder"]:
            what = f"The sheet of {entry['bidder']} in entry {entry['index']}"
            raise FalseClaimError(f"{what} is missing or altered.")
    for sheet in case.sheets[len(due) :]:
        raise FalseClaimError(f"A sheet of {sheet['bidder']} is there that stood at no closing.")
    suppliers = count(len({entry["bidder"] for entry in due}), "supplier")
    return f"The log vouches for {count(len(due), 'sheet')}, of {suppliers}."


def rules(case: TenderCase) -> str:
    """Real lots, no offer twice, and no quote with more than all of it off."""
    if len({lot["name"] for lot in case.opening["lots"]}) < len(case.opening["lots"]):
        raise FalseClaimError("Two lots have one name.")
    found = case.checked_offers
    discounted = {len(approved.market.most_off) for approved in case.approved}
    offers = count(sum(len(sheet["bids"]) for sheet in case.sheets), "offer")
    within = " No discounts pass 100%." * any(discounted)
    return f"{offers} on {count(len(found), 'sheet')}, none repeated, all on real lots.{within}"


def deadlines(case: TenderCase) -> str:
    """Each round's sheets came after it opened, and before its deadline."""
    due, start, found = log.first_deadline(case), 0, list[str]()
    for place, entry in enumerate(case.log):
        if entry["kind"] == "round":
            due, start = entry["deadline"], place
            if entry["number"] != len(found) + 1:
                raise FalseClaimError(f"Entry {place} skips or repeats a round.")
        elif entry["kind"] == "sheet" and entry.get("arrived", entry["at"]) < case.log[start]["at"]:
            raise FalseClaimError(f"The sheet in entry {place} came before its round opened.")
        elif entry["kind"] == "closing":
            found.append(log.in_time(case.log[start:place], due, entry))
            start = place
    each = [f"Round {n}: {text}" for n, text in enumerate(found, 1)] if found[1:] else found
    return " ".join([*each[-5:], "Times are by the host's clock."])


def shortlist(case: TenderCase) -> str:
    """Nobody bids once they are left out. Whom to leave out is the buyer's choice."""
    out: dict[str, None] = {}
    for entry in case.log:
        if entry["kind"] == "exclusion":
            out[entry["bidder"]] = None
        elif entry["kind"] in ("sheet", "shortlisting") and entry.get("bidder") in out:
            who = entry.get("bidder")
            raise FalseClaimError(f"Entry {entry['index']} is for {who}, who was left out.")
    if not out:
        return "Every supplier went on to every round."
    raise NotCheckableError(
        f"The buyer left {some(list(out))} off the shortlist, and they sent no later sheet. Their "
        "offers do not count, and the record cannot show that this was just."
    )


def feedback(case: TenderCase) -> str:
    """What the log says that each supplier was shown follows from the round before."""
    kinds, seed = [], case.record["seed"]
    for moment in case.moments("round"):
        opened, logged = _opened(case, moment)
        due = shown_at(case, moment)
        for bidder in due.keys() - logged.keys():
            raise FalseClaimError(f"Round {opened['number']} has no feedback for {bidder}.")
        for bidder, entry in logged.items():
            shown = sorted(due.get(bidder, {}).items())
            if entry["shown_hash"] != digest("shown", [seed, opened["number"], bidder, shown]):
                what = f"What {bidder} was shown in round {opened['number']}"
                raise FalseClaimError(f"{what} does not follow from the quotes.")
        kind = {"none": "nothing", "rank": "their ranks", "light": "traffic lights"}
        kinds.append(f"{kind[opened['showing']['feedback']]} in round {opened['number']}")
    return f"Suppliers were shown {some(kinds)}, as the quotes give them."


def shown_at(case: TenderCase, moment: Moment) -> dict[str, Shown]:
    """For all who go on to a round and have a sheet, among the quotes of those who go on."""
    showing, market = _opened(case, moment)[0]["showing"], case.market(moment)
    left_out = {e["bidder"] for e in _following(case, moment) if e["kind"] == "exclusion"}
    shown: dict[str, Shown] = {name: {} for name in market.offers if name not in left_out}
    quoted = defaultdict[str, dict[str, Fraction]](dict)
    for (supplier, lot), source in market.quotes.items():
        if supplier in shown and showing["feedback"] != "none":
            quoted[lot][supplier] = source.costs[lot]
    green, amber = (1 + Fraction(level) / 100 for level in (showing["green"], showing["amber"]))
    for lot, by_supplier in quoted.items():
        prices = sorted(by_supplier.values())
        for supplier, price in by_supplier.items():
            if showing["feedback"] == "rank":
                shown[supplier][lot] = 1 + bisect_left(prices, price)
            elif price <= prices[0] * green:
                shown[supplier][lot] = "green"
            else:
                shown[supplier][lot] = "amber" if price <= prices[0] * amber else "red"
    return shown


def raising(case: TenderCase) -> str:
    """No offer that stood at a closing got worse for the buyer, unless its lot was amended or the
    buyer released it."""
    freed = 0
    for before, after in pairwise(case.moments("closing")):
        old, new = case.market(before), case.market(after)
        entries = case.log[before.entry["index"] : after.entry["index"]]
        released = {
            (entry["bidder"], frozenset(lots))
            for entry in entries
            if entry["kind"] == "shortlisting"
            for lots in entry.get("released", ())
        }
        freed += len(released)
        amendments = [entry for entry in entries if entry["kind"] == "amendment"]
        for bidder in (bidder for bidder in new.offers if bidder in old.offers):
            case.tick()
            if (sheet := after.sheets[bidder]) is before.sheets[bidder]:
                continue
            lots, amended = dict(before.lots), set[str | None]()
            for entry in (entry for entry in amendments if entry["index"] < sheet["index"]):
                case.tick()
                lots |= {lot["name"]: lot for lot in entry["lots"]}
                amended |= {lot["name"] for lot in entry["lots"]}
                amended |= {file["lot"] for file in (*entry["added"], *entry["removed"])}
                amended |= lots.keys() if "terms" in entry else set()
            for named, what in _worsened(old.offers[bidder], new.offers[bidder], lots, amended):
                if what == "discount" or (bidder, named) not in released:
                    raise FalseClaimError(
                        f"In round {after.round}, {bidder} raised, cut or withdrew their {what} on "
                        f"{listed(named)}."
                    )
    but = f", but for {count(freed, 'offer')} that the buyer queried and released" * bool(freed)
    return f"Each offer stood or got better from round to round{but}."


def _worsened(
    old: Offers, new: Offers, stood: Lots, amended: set[str | None]
) -> Iterator[tuple[frozenset[str], str]]:
    """A quote or a package that could not win binds nothing."""
    for name, was in old.quotes.items():
        if name not in amended and (size := was.size(stood[name])):
            now = new.quotes.get(name)
            if now is None or now.price > was.price or now.size(stood[name]) < size:
                yield frozenset([name]), "quote"
    for lots, ask in old.packages.items():
        binds = amended.isdisjoint(lots) and all(stood[lot]["supply"] for lot in lots)
        if binds and new.packages.get(lots, ask + 1) > ask:
            yield lots, "package"
    freed = old.quotes.keys() & amended
    for lots, tiers in old.discounts.items():
        if not (freed & lots if lots else freed):
            later = sorted(new.discounts.get(lots, ()), reverse=True)
            best = Fraction(-1)
            for was_tier in sorted(tiers):
                while later and later[-1].at_least <= was_tier.at_least:
                    best = max(best, later.pop().rate)
                if best < was_tier.rate:
                    yield lots, "discount"


def _following(case: TenderCase, moment: Moment) -> Iterator[Entry]:
    later = map(case.log.__getitem__, range(moment.entry["index"] + 1, len(case.log)))
    return takewhile(lambda entry: entry["kind"] in ("shortlisting", "exclusion"), later)


def _opened(
    case: TenderCase, moment: Moment
) -> tuple[tender_format.Round, dict[str, tender_format.Shortlisting]]:
    if (opened := moment.entry)["kind"] != "round":
        raise TypeError(opened["kind"])
    logged: dict[str, tender_format.Shortlisting] = {}
    for entry in _following(case, moment):
        if entry["kind"] == "shortlisting" and logged.setdefault(entry["bidder"], entry) != entry:
            raise FalseClaimError(f"{quote(entry['bidder'])} was shown two things in one round.")
    return opened, logged
