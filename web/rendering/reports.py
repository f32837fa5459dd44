"""Findings as one HTML file that needs nothing else, for printing and keeping."""

import json
from pathlib import Path

from auctions.audit.record import Audit
from auctions.audit.review import Review
from auctions.simulation.results import Simulation
from web.rendering.environment import ENVIRONMENT


def printable(found: Audit | Review) -> str:
    """The same report as the audit pages show."""
    return ENVIRONMENT.get_template("audit/printable.html").render(
        styles=_styles(),
        audit=found if isinstance(found, Audit) else None,
        review=found if isinstance(found, Review) else None,
    )


def simulation_report(simulation: Simulation) -> str:
    """A simulation's verdicts, charts and figures, as one HTML page."""
    template = ENVIRONMENT.get_template("simulate/report.html")
    return template.render(styles=_styles(), simulation=simulation)


def simulation_files(simulation: Simulation) -> dict[str, bytes]:
    """A simulation in each form that it can be saved in."""
    return {
        "csv": simulation.to_csv(),
        "json": json.dumps(simulation.to_dict()).encode(),
        "html": simulation_report(simulation).encode(errors="replace"),
    }


def _styles() -> str:
    sheets = sorted(
        (Path(__file__).parents[1] / "static").glob("*.css"), key=lambda p: p.stem != "base"
    )
    return "\n".join(sheet.read_text(encoding="utf-8") for sheet in sheets if sheet.stem != "map")
