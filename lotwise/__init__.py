"""Combinatorial auctions and tenders, with results that anyone can check.

The names in `__all__` are the whole public Python interface.

>>> from lotwise import clear
>>> bids = [("ann", "A+B", 18), ("bob", "B+C", 18), ("cy", "A+C", 18)]
>>> outcome = clear(bids, max_bundle=2, seed=1)
>>> outcome.lp_bound, outcome.odds
(27.0, {'ann': 0.25, 'bob': 0.25, 'cy': 0.25})
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from auctions.audit.incentives import Incentives
    from auctions.audit.record import Audit, audit
    from auctions.audit.review import Comparison, Review
    from auctions.audit.verifier.claims import Claim
    from auctions.clearing.comparing import Trial, Trials
    from auctions.clearing.replaying import Replay
    from auctions.clearing.tenders.awarding import TenderResult
    from auctions.files.export import write_outcome
    from auctions.files.tenders.reader import read_tender
    from auctions.problems.answer import Answer
    from auctions.problems.instance import Instance
    from auctions.problems.policy import Policy
    from auctions.problems.reading.reader import read_problem
    from auctions.problems.report import write_answer
    from auctions.problems.solving import solve
    from auctions.records.from_file import write_record
    from auctions.simulation.results import Simulation
    from auctions.simulation.rows import Curve, Measure
    from auctions.simulation.running import simulate
    from auctions.simulation.strategies.strategy import Offer, Seat, Strategy
    from lotwise.functions import award, clear, compare, read_bids, replay, review
    from lotwise.terminal.outcome import describe
    from mechanisms.model.bidbook import Bid, BidBook, Lot
    from mechanisms.model.context import Context
    from mechanisms.model.errors import InputError, Problem
    from mechanisms.model.outcome import Certificate, Draw, Entry, Outcome, Tie, Winner
    from mechanisms.model.rules import Rules
    from mechanisms.model.tender import Tender
    from mechanisms.model.tender_result import ScenarioResult
    from mechanisms.registry import Mechanism
    from solvers.model.contract import Found, Settings
    from solvers.model.errors import SolverError, UnsuitableError
    from solvers.registry import Solver, solvers
    from web.rendering.reports import simulation_report

_HOMES = {
    "auctions.audit.review": ("Comparison", "Review"),
    "auctions.audit.incentives": ("Incentives",),
    "auctions.audit.record": ("Audit", "audit"),
    "auctions.clearing.comparing": ("Trial", "Trials"),
    "auctions.clearing.replaying": ("Replay",),
    "auctions.clearing.tenders.awarding": ("TenderResult",),
    "auctions.files.export": ("write_outcome",),
    "auctions.files.tenders.reader": ("read_tender",),
    "auctions.problems.answer": ("Answer",),
    "auctions.problems.instance": ("Instance",),
    "auctions.problems.policy": ("Policy",),
    "auctions.problems.reading.reader": ("read_problem",),
    "auctions.problems.report": ("write_answer",),
    "auctions.problems.solving": ("solve",),
    "auctions.records.from_file": ("write_record",),
    "auctions.simulation.results": ("Simulation",),
    "auctions.simulation.rows": ("Curve", "Measure"),
    "auctions.simulation.running": ("simulate",),
    "auctions.simulation.strategies.strategy": ("Offer", "Seat", "Strategy"),
    "auctions.audit.verifier.claims": ("Claim",),
    "lotwise.functions": ("award", "clear", "compare", "read_bids", "replay", "review"),
    "lotwise.terminal.outcome": ("describe",),
    "mechanisms.model.bidbook": ("Bid", "BidBook", "Lot"),
    "mechanisms.model.context": ("Context",),
    "mechanisms.model.errors": ("InputError", "Problem"),
    "mechanisms.model.outcome": ("Certificate", "Draw", "Entry", "Outcome", "Tie", "Winner"),
    "mechanisms.model.rules": ("Rules",),
    "mechanisms.model.tender": ("Tender",),
    "mechanisms.model.tender_result": ("ScenarioResult",),
    "mechanisms.registry": ("Mechanism",),
    "solvers.model.contract": ("Found", "Settings"),
    "solvers.model.errors": ("SolverError", "UnsuitableError"),
    "solvers.registry": ("Solver", "solvers"),
    "web.rendering.reports": ("simulation_report",),
}
"""Each name is loaded on first use, since solvers take a while to load."""

__all__ = [
    "Answer",
    "Audit",
    "Bid",
    "BidBook",
    "Certificate",
    "Claim",
    "Comparison",
    "Context",
    "Curve",
    "Draw",
    "Entry",
    "Found",
    "Incentives",
    "InputError",
    "Instance",
    "Lot",
    "Measure",
    "Mechanism",
    "Offer",
    "Outcome",
    "Policy",
    "Problem",
    "Replay",
    "Review",
    "Rules",
    "ScenarioResult",
    "Seat",
    "Settings",
    "Simulation",
    "Solver",
    "SolverError",
    "Strategy",
    "Tender",
    "TenderResult",
    "Tie",
    "Trial",
    "Trials",
    "UnsuitableError",
    "Winner",
    "audit",
    "award",
    "clear",
    "compare",
    "describe",
    "read_bids",
    "read_problem",
    "read_tender",
    "replay",
    "review",
    "simulate",
    "simulation_report",
    "solve",
    "solvers",
    "write_answer",
    "write_outcome",
    "write_record",
]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = found = getattr(importlib.import_module(module), name)
            return found
    raise AttributeError(f"module 'lotwise' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
