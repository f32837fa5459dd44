"""Changing some of a sheet's bids: what new ones would replace, and what the bidder could owe."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, reduce
from heapq import nlargest
from itertools import count
from operator import and_

from auctions.clearing.explanation import money
from auctions.files.findings import counted
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding import sheets
from auctions.hosting.bidding.checking import BidChecker
from auctions.hosting.bidding.sheets import Line, Offers, Standing
from auctions.hosting.bidding.wishes import Expansion
from mechanisms.wording.quoting import quote


@dataclass(frozen=True)
class Proposal:
    """New bids, beside the sheet that they would join."""

    new: Expansion
    offers: Offers
    """The new bids, but for any that give way to an earlier one."""
    clashes: Offers
    """The earlier bids on the same bundles, where their amounts differ."""
    others: Offers
    """The rest of the sheet."""
    checker: BidChecker

    @property
    def fingerprint(self) -> str:
        """Lets a form show that these are the bids which its sender saw."""
        seen = repr([self.new.offers, self.clashes, self.most_owed])
        return hashlib.sha256(seen.encode(errors="replace")).hexdigest()[:16]

    @cached_property
    def together(self) -> int:
        """No more of the new bids than this can win at once."""
        if not (bundles := [line.lots for line in self.offers]):
            return 0
        lots, shared = self.checker.lots, reduce(and_, map(Counter, bundles))
        supply = sum(lots[name].supply for name in set().union(*bundles))
        return min(
            self.checker.auction.rules.max_wins,
            len(bundles),
            supply // min(map(len, bundles)),
            *(lots[name].supply // units for name, units in shared.items()),
        )

    @cached_property
    def most_owed(self) -> Decimal | None:
        """A bound on the prices of all that the whole sheet can win, since none exceeds its bid."""
        auction = self.checker.auction
        if auction.rules.procurement:
            return None
        groups: defaultdict[tuple[str, ...], list[Decimal]] = defaultdict(list)
        dearest = nlargest(self.together, self.offers.items(), key=lambda bid: bid[1])
        for line, amount in (*dearest, *self.others.items()):
            groups[auction.rules.group_of(*line)].append(amount)
        winning = (nlargest(auction.rules.max_wins, amounts) for amounts in groups.values())
        return auction.paid_in.unit.total(amount for amounts in winning for amount in amounts)

    @property
    def budget_holds(self) -> bool | None:
        """Whether the whole sheet is sure to stay within the budget, if there is one."""
        budget, most = self.new.budget, self.most_owed
        return None if budget is None or most is None else most <= budget

    @property
    def cautions(self) -> Sequence[str]:
        """Where the rules or the other bids let more happen than the wish says."""
        auction, found = self.checker.auction, []
        if self.together > 1:
            wins = counted(auction.rules.max_wins, "win")
            found.append(
                f"The rules allow you {wins}, so several of these bids may win together, "
                "each at its own price."
            )
        if self.budget_holds is False:
            found.append(
                "The budget bounds each of these bids, but cannot bound what you owe in all. "
                f"{'With your other bids, that' if self.others else 'That'} is at most "
                f"{money(self.most_owed or 0)}."
            )
        rates = {"a buyer's premium": auction.premium, "tax": auction.tax}
        charged = [f"{name} of {rate.normalize():f}%" for name, rate in rates.items() if rate]
        if self.new.budget is not None and charged:
            found.append(f"The budget is for prices only. On top you owe {' and '.join(charged)}.")
        return found


class Revision:
    """The sheet that counts, read once, and changes to it that are saved together."""

    def __init__(self, access: BidderAccess) -> None:
        self._access, self.standing = access, sheets.standing(access)
        self.checker = BidChecker(access, self.standing.offers or {})
        self.changes: dict[Line, Decimal | None] = {}
        """New amounts. `None` withdraws a bid."""

    def propose(self, new: Expansion, *, keep_earlier: bool = False) -> Proposal:
        """What these bids would do to the sheet as changed so far. Too many are refused."""
        sheet, rules = self._offers(), self.checker.auction.rules
        if len({rules.group_of(*line) for line in new.offers}) > 1:
            new = _in_one_group(new, sheet)
        clashes = {line: sheet[line] for line, n in new.offers.items() if sheet.get(line, n) != n}
        offers = {n: new.offers[n] for n in new.offers if not (keep_earlier and n in clashes)}
        others = {line: amount for line, amount in sheet.items() if line not in offers}
        sheets.check_size(others | offers, rules, "bids")
        return Proposal(new, offers, clashes, others, self.checker)

    def save(
        self, added: Mapping[Line, Decimal], based_on: int, key: str | None
    ) -> Standing[Offers]:
        """A request on an older version is a repeat or is stale, and so changes nothing."""
        self.changes.update(added)
        if based_on != self.standing.version:
            return sheets.amend(self._access, self.changes, based_on, key)
        return sheets.submit(self._access, self._offers(), based_on, key, self.standing.word)

    def _offers(self) -> Offers:
        offers = {**(self.standing.offers or {}), **self.changes}
        return {line: amount for line, amount in offers.items() if amount is not None}


def _in_one_group(new: Expansion, sheet: Offers) -> Expansion:
    """Where bids would stand alone, a wish needs a group. Stated again, it gets the same one."""
    taken: defaultdict[str, set[str]] = defaultdict(set)
    for line in sheet:
        taken[line.group].update(line.lots)
    lots = {lot for line in new.offers for lot in line.lots}
    same = (group for group in taken if group and taken[group] == lots)
    name = next(same, None) or next(str(n) for n in count(1) if str(n) not in taken)
    joins = "join your earlier bids on these lots in" if name in taken else "are put in"
    return replace(
        new,
        offers={Line(line.lots, name): amount for line, amount in new.offers.items()},
        lowered={Line(line.lots, name): amount for line, amount in new.lowered.items()},
        notes=[*new.notes, f"They {joins} group {quote(name)}, so that they are alternatives."],
    )
