"""The three verdicts, and how an audit's or a review's claims come to one."""

from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any, Literal

from auctions.audit.verifier.claims import Claim
from auctions.clearing.explanation import counted, money

Conclusion = Literal["sound", "unsound", "not_established"]

_BEYOND_A_RECORD = (
    "afterwards",
    "receipt",
    "links",
    "disqualified",
    "voids",
    "clerk",
    "full_time",
    "outages",
    "shortlist",
    "declined",
    "amendments",
    "signer",
    "foresight",
    "deadline",
    "order",
    "ties",
)
"""No proof could settle these, so they are caveats. Any other open claim denies `sound`."""
_ENDINGS = {
    "failed": "failed",
    "passed": "passed",
    "noted": "did not hold, but need not",
    "not_checkable": "could not be checked",
}


@dataclass(frozen=True, kw_only=True)
class Judged:
    """Claims, and what follows from them."""

    claims: tuple[Claim, ...]

    @property
    def conclusion(self) -> Conclusion:
        """The JSON's `verdict`."""
        if any(claim.status == "failed" for claim in self.claims):
            return "unsound"
        return "not_established" if any(map(is_doubt, self.claims)) else "sound"

    @property
    def sound(self) -> bool:
        """Whether the winners and every price are established."""
        return self.conclusion == "sound"

    @property
    def off_by(self) -> Decimal | None:
        """How far off the winners or a price could be, if they are not established."""
        if self.conclusion != "not_established":
            return None
        return max((c.off_by for c in self.claims if c.off_by is not None), default=None)

    @property
    def caveats(self) -> tuple[str, ...]:
        """What the record cannot show, whatever its proof."""
        unchecked = [claim for claim in self.claims if claim.status == "not_checkable"]
        return tuple(c.detail for name in _BEYOND_A_RECORD for c in unchecked if c.name == name)

    @property
    def verdict(self) -> str:
        """How many claims ended in each way, and how much is in doubt, in a sentence or two."""
        statuses = [claim.status for claim in self.claims]
        (first, word), *rest = [
            (statuses.count(s), w) for s, w in _ENDINGS.items() if s in statuses
        ]
        tally = "; ".join([f"{counted(first, 'claim')} {word}", *(f"{n} {w}" for n, w in rest)])
        if self.off_by is None:
            return f"{tally}."
        return f"{tally}. The winners or a price could be off by up to {money(self.off_by)}."

    def to_dict(self) -> dict[str, Any]:
        """The fields that the JSON of an audit and of a review share."""
        return {
            "verdict": self.conclusion,
            "sound": self.sound,
            "off_by": plain(self.off_by),
            "claims": [plain(asdict(claim)) for claim in self.claims],
        }


def is_doubt(claim: Claim) -> bool:
    """Whether a claim leaves the winners or a price open."""
    return claim.status == "not_checkable" and claim.name not in _BEYOND_A_RECORD


def plain(value: Any) -> Any:
    """A value as JSON holds it, with money as text."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return f"{value:f}" if isinstance(value, Decimal) else value
