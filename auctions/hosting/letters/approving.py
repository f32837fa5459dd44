"""An approval, with the letters that it brings."""

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.letters import awards
from auctions.hosting.scenarios import approving
from auctions.hosting.scenarios.approvals import Approved
from auctions.records.signing import Signer


def approve(access: OrganiserAccess, signer: Signer, scenario_id: str, seen: str) -> Approved:
    """They are written in its transaction, so there is never one without the other."""
    approved, tender = approving.approve(access, signer, scenario_id, seen)
    awards.announce(access, tender, approved.result)
    return approved
