"""Who may use a route. The files beside this one have a rule for each."""

from collections.abc import Callable
from dataclasses import dataclass

ROLES = ("owner", "colleague", "observer", "auditor", "rival", "ann", "bob", "stranger")
"""The colleague is a co-organiser. The observer and the auditor have guests' accounts."""
ANYONE, ANN = set(ROLES), {"ann"}
OWNER_ALONE, OWNER = {"owner"}, {"owner", "colleague"}
AUDITOR, WATCHERS = {"auditor"}, {"observer", "auditor"}
ORGANISERS = OWNER | {"rival"}
ACCOUNTS = ORGANISERS | WATCHERS
A, B, API = "/auctions/{auction_id}", "/bid/{bidder_id}", "/api/v1"


@dataclass
class Rule:
    """Who may use a route, and a stage and a request with which it succeeds for them."""

    allowed: set
    stage: str = "open"
    sent: dict | None = None
    needs: str | None = None
    """A secret that the request must carry. The allowed role has it; others offer their own."""
    given: Callable | None = None
    """Puts what the route needs into the world, and returns the further parts of its path.
    A field that is sent as `"{part}"` gets that part too."""
