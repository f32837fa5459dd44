"""An audit or a review as one HTML file that needs nothing else, for printing and keeping."""

from pathlib import Path

from auctions.audits.elsewhere import Review
from auctions.audits.record import Audit
from web.rendering import TEMPLATES


def printable(found: Audit | Review) -> str:
    """The same report as the audit pages show."""
    static = Path(__file__).with_name("static")
    sheets = (static / f"{name}.css" for name in ("base", "parts", "charts", "audit"))
    return TEMPLATES.get_template("audit/printable.html").render(
        styles="\n".join(sheet.read_text(encoding="utf-8") for sheet in sheets),
        audit=found if isinstance(found, Audit) else None,
        review=found if isinstance(found, Review) else None,
    )
