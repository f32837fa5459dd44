"""An ascending auction by brute force, in whole units. It shares no code with the machine."""

from dataclasses import dataclass, field


@dataclass
class Oracle:
    """`bids` holds each standing bid's bidder, set of lots and amount, under its number."""

    reserves: dict
    increment: int = 1
    alternatives: bool = False
    procurement: bool = False
    bids: dict = field(default_factory=dict)
    count: int = 0

    def place(self, bidder, lots, amount):
        """Whether the bid was accepted."""
        least = self.least(bidder, lots)
        if amount < 0 or (amount > least if self.procurement else amount < least):
            return False
        self.count += 1
        self.bids[self.count] = bidder, frozenset(lots), amount
        return True

    def void(self, number):
        del self.bids[number]

    def leaders(self):
        sets = self._sets([n for n in self.bids if self.weight([n])])
        chosen = min(sets, key=lambda own: (-self.weight(own), sorted(own, reverse=True)))
        for number in self.bids:
            if not self.weight([number]) and self._fits(chosen, number):
                chosen = [*chosen, number]
        return tuple(sorted(chosen))

    def best(self, lots, without=None):
        inside = [n for n, (b, own, _) in self.bids.items() if own <= set(lots) and b != without]
        return max(map(self.weight, self._sets(inside)))

    def dead(self, bidder, lots):
        if self.alternatives:
            return self._amount(lots, self.weight(self._rivals(bidder, lots)[-1:]))
        return self._amount(lots, self.best(lots))

    def winning(self, bidder, lots):
        rest = self.best(set(self.reserves) - set(lots), bidder if self.alternatives else None)
        return self._amount(lots, self.best(self.reserves) - rest)

    def least(self, bidder, lots):
        """In a procurement it is the most, and may be below 0."""
        if self._rivals(bidder, lots):
            return self.dead(bidder, lots) + self._sign * self.increment
        return max(self._amount(lots, 0), 1)

    def would_lead(self, bidder, lots, amount):
        other = Oracle(**{**vars(self), "bids": dict(self.bids)})
        return other.place(bidder, lots, amount) and other.count in other.leaders()

    def weight(self, numbers):
        bids = [self.bids[number] for number in numbers]
        return sum(self._sign * (amount - self._amount(lots, 0)) for _, lots, amount in bids)

    @property
    def _sign(self):
        return -1 if self.procurement else 1

    def _amount(self, lots, weight):
        return sum(self.reserves[lot] for lot in lots) + self._sign * weight

    def _rivals(self, bidder, lots):
        if self.alternatives:
            return [n for n, bid in self.bids.items() if bid[:2] == (bidder, set(lots))]
        return [n for n, bid in self.bids.items() if bid[1] <= set(lots)]

    def _fits(self, chosen, number):
        bidder, lots, _ = self.bids[number]
        others = [self.bids[n] for n in chosen]
        return not any(lots & own or (self.alternatives and b == bidder) for b, own, _ in others)

    def _sets(self, numbers):
        sets = [[]]
        for number in numbers:
            sets += [[*chosen, number] for chosen in sets if self._fits(chosen, number)]
        return sets
