"""A mechanism's proof as a record holds it: by the numbers of the bids and the lots."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from auctions.records import format as fmt
from mechanisms.model.bidbook import BidBook, BidKey
from mechanisms.model.proof import CoreProof, Holder, Proof, Row, Searched, Solution
from mechanisms.model.rules import Rules


class ProofWriter:
    """For the bids in the order of their sheets, and their bidders' pseudonyms."""

    def __init__(
        self, book: BidBook, rules: Rules, keys: Sequence[BidKey], names: Mapping[str, str]
    ) -> None:
        limits, self._rules = rules.limits_on(book), rules
        holders: list[Holder] = [("lot", lot.name) for lot in book.lots]
        holders += [("category", category) for category in book.caps]
        cases = dict.fromkeys(case for key in keys for case, _ in limits.uses(key))
        holders += [("limit", case) for case in cases]
        self._holders: dict[object, int] = {holder: number for number, holder in enumerate(holders)}
        self._bids, self._names = {key: number for number, key in enumerate(keys)}, names
        self._first: dict[object, int] = {}
        for number, (bidder, lots, group) in enumerate(keys):
            self._first.setdefault(bidder, number)
            self._first.setdefault((bidder, rules.group_of(lots, group)), number)

    def written(self, proof: Proof) -> fmt.Proof:
        """Trees that would take it past the format's limits are left out."""
        found = fmt.Proof(
            alpha=str(proof.alpha) if proof.alpha else None,
            share_digits=proof.share_digits,
            price_digits=proof.price_digits,
            optimum=self._solution(proof.optimum),
            without={self._names[name]: self._solution(s) for name, s in proof.without.items()},
        )
        if proof.order is not None:
            found["order"] = [self._bids[key] for key in proof.order]
        if proof.core:
            found["core"] = self._core(proof.core)
        if trees := list(self._trees(proof.searches)):
            found["trees"] = trees
        return found

    def _prices(self, given: Mapping[Holder, int]) -> dict[str, str]:
        return {str(self._holders[holder]): str(price) for holder, price in given.items()}

    def _solution(self, solution: Solution) -> fmt.Solution:
        shares = {str(self._bids[key]): str(n) for key, n in solution.shares.items()}
        return fmt.Solution(shares=shares, prices=self._prices(solution.prices))

    def _core(self, core: CoreProof) -> fmt.Core:
        """The shift is about the square of the amounts, so half its digits cover theirs."""
        digits = len(str(core.shift)) // 2 + 12 if core.offers else fmt.MULTIPLIER_DIGITS

        def whole(value: Fraction | int) -> str:
            return str(round(value * 10**digits))

        offers = [
            fmt.RivalOffer(
                bids=sorted(self._bids[key] for key in offer.bids),
                for_revenue=whole(offer.for_revenue),
                for_distance=whole(offer.for_distance),
            )
            for offer in core.offers
        ]
        found = fmt.Core(offers=offers, shift=whole(core.shift), prices=self._prices(core.prices))
        return found | {"digits": digits} if offers else found

    def _trees(self, searches: Sequence[Searched]) -> Iterator[fmt.Tree]:
        room = fmt.MOST_TREE_CHARACTERS
        for searched in searches:
            tree = self._tree(searched)
            if (size := sum(map(len, tree["nodes"]))) <= room:
                room -= size
                yield tree

    def _tree(self, searched: Searched) -> fmt.Tree:
        tree, count = searched.tree, len(self._bids)
        edges = np.array(
            [
                count + self._first[e] if isinstance(e, str) else self._bids[e]
                for e in searched.edges
            ]
        )
        first_cut = len(self._holders) + 2 * count
        rows = [*map(self._row, searched.rows), *range(first_cut, first_cut + len(tree.cuts))]
        priced = np.array(rows, np.int64)[tree.rows]
        splits = np.where(tree.splits < 0, tree.splits, edges[tree.splits.clip(0)])
        table = np.column_stack([splits, tree.children, tree.prices[:, np.argsort(priced)]])
        line = " ".join(["%d"] * table.shape[1])
        written = fmt.Tree(
            about="offers" if searched.of_offers else "allocations",
            questions=[None if name is None else self._names[name] for name in searched.questions],
            step=str(tree.step),
            scale=tree.scale,
            cuts=[
                fmt.Cut(
                    rows=sorted(rows[row] for row in cut.rows),
                    bids=sorted(edges[list(cut.edges)].tolist()),
                )
                for cut in tree.cuts
            ],
            rows=sorted(priced.tolist()),
            nodes=[line % tuple(node.tolist()) for node in table],
        )
        if tree.edges is not None:
            written["bids"] = sorted(edges[tree.edges].tolist())
        return written

    def _row(self, row: Row) -> int:
        if row[0] == "owner":
            bidder, lots, group = row[1]
            return len(self._holders) + self._first[bidder, self._rules.group_of(lots, group)]
        if row[0] == "link":
            return len(self._holders) + len(self._bids) + self._bids[row[1]]
        return self._holders[row]
