"""One search tree, grown in rounds of equal stretches of work.

How many stretches a round has does not depend on who runs them, so neither does the result.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, Self

import numpy as np

from solvers.exact import compiling, stretch, walk
from solvers.exact.effort import Answer, Effort, Standing
from solvers.exact.frontier import Frontier
from solvers.exact.node import FREE, OUT, TAKEN, Problem
from solvers.exact.packing import Groups, Packing
from solvers.exact.stretch import Done, Job
from solvers.exact.tree import Log
from solvers.model.hypergraph import Floats, Hypergraph, Ints
from solvers.model.jobs import in_turn

_LEAST_WORK, _MOST_WORK = 200_000, 20_000_000
"""In one stretch. A million is about two milliseconds."""
_MOST_STRETCHES, _HAND = 32, 48
_PLAIN_ENTRIES, _PLAIN_WORK = 2_500, 500_000
"""Up to these, a stretch takes plain Python under a second."""
_PLAIN_EDGES = 20
"""So small a search is often over before numba would have loaded."""
_MOST_SOLUTIONS = 30


class TimeIsUpError(Exception):
    """The tree is left as it stands, and still proves its gap."""


@dataclass
class Learnt:
    """About one graph: its cuts, the root's basis, pseudo-costs, and the work that they took."""

    packing: Packing
    root: Any
    falls: Floats
    work: int = 0
    root_work: int = 0
    solutions: list[Ints] = field(default_factory=list)
    """Each was the best when it was found, and may well be the best without some group."""

    @classmethod
    def of(cls, packing: Packing) -> Self:
        """Nothing yet."""
        root = np.where(packing.weights > 0, FREE, OUT).astype(np.int8)
        return cls(packing, root, np.zeros((len(root) + 1, 4)))


class Rounds:
    """The best answers so far, the open nodes, and the log of the others."""

    def __init__(
        self, learnt: Learnt, groups: Groups, known: Sequence[Answer], effort: Effort
    ) -> None:
        self.learnt, self.groups, self.effort, self.best = learnt, groups, effort, list(known)
        self.packing, self.work, self._first = learnt.packing, 0, 0
        self._problem = self.packing.problem(groups)
        self._floors = np.array([answer.weight // self.packing.step for answer in known], np.int64)
        self._consider(product(range(len(groups)), learnt.solutions[:-_MOST_SOLUTIONS:-1]))
        self.restart()

    def restart(self) -> None:
        """From the root, with what has been learnt."""
        if self.packing is not self.learnt.packing:
            self.packing = self.learnt.packing
            self._problem = self.packing.problem(self.groups)
        self.log, self.frontier = Log(self.effort.keeps_tree), Frontier(len(self.groups))
        self.frontier.add(*self._root(self.packing, self.learnt.root))

    def one_more(self) -> None:
        """A round. Later ones are longer and wider, so that more workers can take part."""
        count = min(max(2, self.work // (10 * _MOST_WORK) * 2), _MOST_STRETCHES)
        budget = self._budget
        mode = walk.NEWEST if self.frontier.is_crowded else walk.WIDEST
        self.check_the_clock()
        is_compiled = self._is_compiled(self._problem, budget)
        hands = self.frontier.deal(count, _HAND)
        waiting = [self._job(*hand, budget, mode, is_compiled) for hand in hands]
        jobs = self.effort.jobs if is_compiled and len(waiting) > 1 else in_turn
        try:
            for done in jobs(stretch.run, self._problem, tuple(waiting)):
                self.log.add(waiting.pop(0).first, done.log, done.prices)
                self._learn(done)
                is_open = done.notes["pivots"] != walk.DECIDED
                self.frontier.add(done.nodes[is_open], done.notes[is_open])
                if len(waiting) > 1 and self.effort.seconds_left() <= 0:
                    raise TimeIsUpError
        finally:
            for job in waiting:
                self.frontier.add(job.nodes, job.notes)

    def probe(self, packing: Packing, basis: Any) -> tuple[float, Any, Done]:
        """A root's margin, which is −1 if it closes; its basis; and its LP."""
        problem = self._problem if packing is self.packing else packing.problem(self.groups)
        nodes, notes = self._root(packing, basis)
        while True:
            self.check_the_clock()
            budget = _LEAST_WORK if len(problem.rows) <= _PLAIN_ENTRIES else _MOST_WORK
            is_compiled = self._is_compiled(problem, budget)
            done = stretch.run(problem, self._job(nodes, notes, budget, walk.PROBE, is_compiled))
            self._learn(done)
            nodes, notes = done.nodes, done.notes
            if len(done.log):
                return float(notes["margin"][0]), nodes[0, : -len(self.groups)], done

    def try_keeping(self, choices: Sequence[tuple[int, list[int]]], budget: int) -> list[bool]:
        """For each question, search a while among the solutions that keep some edges. Says which
        of those searches came to an end."""
        self.check_the_clock()
        is_compiled, tries = self._is_compiled(self._problem, budget), []
        for question, kept in choices:
            is_free = (self.packing.weights > 0) & (self._problem.group != question)
            nodes, notes = self._root(self.packing, np.where(is_free, FREE, OUT))
            nodes[0, kept] = TAKEN
            nodes[0, -len(self.groups) :] = np.arange(len(self.groups)) == question
            tries.append(self._job(nodes, notes, budget, walk.WIDEST, is_compiled))
        jobs = self.effort.jobs if is_compiled else in_turn
        results = list(jobs(stretch.run, self._problem, tries))
        for done in results:
            self._learn(replace(done, falls=done.falls * 0))
        return [not len(done.nodes) for done in results]

    def edges_of(self, question: int) -> list[int]:
        """Its group's edges in the next question's solution: those that it must do without."""
        other = self.best[(question + 1) % len(self.best)].matching
        return [edge for edge in other if self._problem.group[edge] == question]

    def accept(self, question: int, answer: Answer) -> None:
        """One that was found another way. If it is proved, no node is open for it any more."""
        self.best[question], steps = answer, answer.weight // self.packing.step
        self._floors[question] = self.packing.weights.sum() + 1 if answer.proved else steps

    def answers(self) -> list[Answer]:
        """With the ceilings that the tree proves."""
        return [self._answer(question) for question in range(len(self.groups))]

    def tell(self, is_compiling: bool = False) -> None:
        """Say how the search stands."""
        first, answered = self._answer(0), int((self.frontier.waiting == 0).sum())
        self.effort.tell(Standing(first.weight, first.ceiling, answered, is_compiling))

    def check_the_clock(self, is_compiling: bool = False) -> None:
        """Tell, and raise `TimeIsUpError` if it is."""
        self.tell(is_compiling)
        if self.effort.seconds_left() <= 0:
            raise TimeIsUpError

    def is_ready(self, seconds: float) -> bool:
        """Whether compiled code is at hand. If not, it is being made, and this waits so long."""
        job = Job(*self._root(self.packing, ()), self._floors, self.learnt.falls, 0, 0, walk.PROBE)
        return stretch.is_ready(self._problem, job, seconds)

    def _answer(self, question: int) -> Answer:
        best, step = self.best[question], self.packing.step
        bound = self.frontier.bound if self.frontier.waiting[question] else -1
        return replace(best, ceiling=max(best.weight, min(best.ceiling, bound * step)))

    def _root(self, packing: Packing, basis: Any) -> tuple[Any, Any]:
        """As a hand of one node. Rows that are newer than the basis are not tight."""
        size = len(packing.weights) + len(packing.rows)
        nodes, notes = np.zeros((1, size + len(self.groups)), np.int8), np.zeros(1, walk.NOTE)
        nodes[0, : len(basis)], nodes[0, size:] = basis, 1
        notes["parent"], notes["bound"] = -1, packing.weights.sum() + 1
        return nodes, notes

    def _job(self, nodes: Any, notes: Any, budget: int, mode: int, is_compiled: bool) -> Job:
        first, self._first = self._first, self._first + stretch.MOST_LOGGED
        known = self._floors.copy(), self.learnt.falls
        return Job(nodes, notes, *known, first, budget, mode, self.log.is_kept, is_compiled)

    def _learn(self, done: Done) -> None:
        self.learnt.falls = self.learnt.falls + done.falls
        self.learnt.work, self.work = self.learnt.work + done.work, self.work + done.work
        found = list(done.found.items())
        for row in done.nodes[done.notes["pivots"] == walk.DECIDED]:
            taken = np.flatnonzero(row[: len(self.packing.weights)] & TAKEN)
            found += [(question, taken) for question in range(len(self.groups))]
        self.learnt.solutions += [edges for n, edges in found if not self.groups[n]]
        self._consider(found)

    def _consider(self, found: Iterable[tuple[int, Ints]]) -> None:
        for question, edges in found:
            others = edges[self._problem.group[edges] != question]
            if self.packing.weights[others].sum() < self.best[question].weight // self.packing.step:
                continue
            matching, graph = dict.fromkeys(others.tolist(), 1), self.packing.graph
            best = self.best[question] = self.best[question].or_better(matching, graph)
            self._floors[question] = max(self._floors[question], best.weight // self.packing.step)

    def _is_compiled(self, problem: Problem, budget: int) -> bool:
        """Short stretches of a small search do not wait for the compiler."""
        is_short = len(problem.rows) <= _PLAIN_ENTRIES and budget <= _PLAIN_WORK
        is_tiny = is_short and len(problem.weights) <= _PLAIN_EDGES
        while not compiling.loaded.is_set():
            if is_tiny and not compiling.is_worth_loading():
                return False
            if not self.is_ready(0 if is_short else 0.1):
                if is_short:
                    return False
                self.check_the_clock(is_compiling=True)
        return True

    @property
    def _budget(self) -> int:
        return min(max(_LEAST_WORK, self.learnt.work // 12), _MOST_WORK)


def is_compiled() -> bool:
    """Whether a search would start at once. If not, another process makes its code, if it can."""
    if compiling.loaded.is_set() or not compiling.can_be_kept():
        return compiling.loaded.is_set()
    learnt = Learnt.of(Packing.of(Hypergraph.of([(0,), (0,)], capacities=[1])))
    return Rounds(learnt, [()], [Answer({}, 0, 2)], Effort(lambda: 0)).is_ready(0)
