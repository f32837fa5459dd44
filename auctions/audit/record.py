"""Auditing a record: read it, hand it to the verifier, and add whatever else was asked for."""

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from typing import Any

from auctions.audit import ascending, recorded
from auctions.audit.incentives import Incentives, OutOfTimeError, incentives
from auctions.audit.tenders.summary import TenderSummary, summary
from auctions.audit.verdicts import Judged, is_doubt, plain
from auctions.audit.verifier import changes, result, signatures, ties
from auctions.audit.verifier.ascending import verify as ascending_claims
from auctions.audit.verifier.ascending.case import AscendingCase
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import Claim
from auctions.audit.verifier.logged import Logged
from auctions.audit.verifier.mechanisms.certificates import certificates
from auctions.audit.verifier.tenders.case import TenderCase
from auctions.audit.verifier.tenders.verify import told_first
from auctions.audit.verifier.verify import AnyCase, holder_of, verify
from auctions.compute import time_limits
from auctions.compute.time_limits import check_time_limit, countdown
from auctions.files import limits
from auctions.files.loading import File, Upload, load
from auctions.records import format as fmt
from auctions.records.reading import read_document
from mechanisms import registry
from mechanisms.model.context import Progress, silent
from mechanisms.model.errors import InputError
from mechanisms.model.money import Unit
from mechanisms.model.outcome import Certificate, Winner
from mechanisms.wording.quoting import quote
from solvers.model.errors import SolverError

_SECONDS_TO_CHECK = 10
"""The verifier's own checks may go on so long past the time limit, which is meant for searches."""


@dataclass(frozen=True, kw_only=True)
class Audit(Judged):
    """What an audit found. All but `claims` is empty where the record is malformed.

    `fingerprint` is the same for everyone who was given the same record. `alarm` says that the
    reader's bids were changed, amended or put out; it is also the first of the `warnings`. A
    tender's award is under `tender`, and it has no `winners`. `history` has one bidder's bids
    in an ascending auction.
    """

    key: str | None = None
    fingerprint: str | None = None
    title: str = ""
    currency: str | None = None
    mechanism: str = ""
    bidders: int = 0
    bids: int = 0
    you: str | None = None
    procurement: bool = False
    certificates: Mapping[str, Certificate] | None = field(default=None, repr=False, hash=False)
    winners: tuple[Winner, ...] = field(default=(), repr=False)
    incentives: Incentives | None = field(default=None, repr=False)
    alarm: str | None = None
    warnings: tuple[str, ...] = ()
    tender: TenderSummary | None = field(default=None, repr=False)
    history: ascending.History | None = field(default=None, repr=False)

    @property
    def verdict(self) -> str:
        """How many claims ended in each way, and what a reader must weigh with that."""
        is_open = any(c.name == "afterwards" and c.status != "passed" for c in self.claims)
        if not (self.tender and is_open) or self.conclusion == "unsound":
            return super().verdict
        return f"{super().verdict} {self.tender.afterwards}"

    def to_dict(self) -> dict[str, Any]:
        """The object that `lotwise audit --json` prints."""
        return {
            **super().to_dict(),
            "caveats": list(self.caveats),
            "key": self.key,
            "fingerprint": self.fingerprint,
            "mechanism": self.mechanism,
            "you": self.you,
            "certificates": self.certificates
            and {bidder: held.to_dict() for bidder, held in self.certificates.items()},
            "incentives": self.incentives and self.incentives.to_dict(),
            "alarm": self.alarm,
            "warnings": list(self.warnings),
            **({"tender": plain(asdict(self.tender))} if self.tender else {}),
            **({"history": plain(asdict(self.history))} if self.history else {}),
        }


def audit(
    record: File,
    *,
    receipt: File | Iterable[File] | None = None,
    key: str | None = None,
    bidder: str | None = None,
    proof_only: bool = False,
    solve_again: bool = False,
    time_limit: float = time_limits.CLEARING,
    progress: Progress = silent,
    _own_key: str | None = None,
) -> Audit:
    """Check every claim that a record makes.

    `receipt` is one of your receipts, or several. `key` is the host's public key. With `bidder`, a
    pseudonym or `"me"`, the audit also searches for a lie that would have paid them. What the
    record does not prove is solved again, unless `proof_only` forbids every solver; `solve_again`
    only spells that default out. All the stages share `time_limit` seconds.

    Raises `InputError` for a file that is not a record at all. One that is false is not `sound`.
    """
    check_time_limit(time_limit)
    seconds_left = countdown(time_limit)
    if proof_only and (solve_again or bidder is not None):
        wish = "Solving again" if solve_again else "Charting what a lie would have paid"
        raise InputError.at("--proof-only", f"it runs no solver. {wish} needs one.")
    expected = None if key is None else _read_key(key)
    progress("Reading the record", 0, 1)
    document = read_document(load(record, limits.RECORD_BYTES), fmt.RECORD)
    files = [receipt] if isinstance(receipt, str | os.PathLike | Upload) else receipt or []
    receipts = [read_document(load(file), fmt.RECEIPT) for file in files]
    progress("Checking the claims", 0, 1)
    patience = countdown(seconds_left() + _SECONDS_TO_CHECK)
    claims, case = verify(document, receipts, expected, _own_key, patience)
    if case is None:
        return Audit(claims=tuple(claims))
    you = next(filter(None, map(holder_of, receipts)), None)
    alarm = signatures.changed_since(case, receipts)
    if isinstance(case, TenderCase):
        alarm = alarm or told_first(case, you)
    elif isinstance(case, AscendingCase):
        alarm = ascending_claims.told_first(case, you)
    alarm = alarm or changes.told_first(case, you)
    warnings = [alarm] if alarm else []
    if (_is_open(claims) or _has_open_ties(case, claims)) and not proof_only and seconds_left() > 0:
        progress("Solving again", 0, 1)
        try:
            claims = _solved_again(case, claims, seconds_left)
        except SolverError as error:
            warnings.append(f"Solving again failed: {error}.")
    if _is_open(claims):
        most = _all_at_stake(case)
        claims = [
            replace(c, off_by=most) if is_doubt(c) and c.off_by is None else c for c in claims
        ]
    hosting, sheets = case.opening["hosting"], case.counted
    found = Audit(
        claims=tuple(claims),
        key=case.record["key"],
        fingerprint=hashlib.sha256(bytes.fromhex(case.record["signature"])).hexdigest()[:16],
        title=hosting["title"] if hosting else "",
        currency=hosting["currency"] if hosting else None,
        mechanism=case.opening["rules"]["mechanism"],
        bidders=sum(bool(sheet["bids"]) for sheet in sheets),
        bids=sum(len(sheet["bids"]) for sheet in sheets),
        you=you,
        alarm=alarm,
        warnings=tuple(warnings),
    )
    if isinstance(case, TenderCase):
        return _of_a_tender(found, case, bidder)
    if isinstance(case, AscendingCase):
        return _of_an_ascending_auction(found, case, bidder)
    return _of_an_auction(found, case, bidder, seconds_left, progress)


def _of_an_ascending_auction(found: Audit, case: AscendingCase, bidder: str | None) -> Audit:
    """Rivals would have answered other bids differently, so there is no chart of lies."""
    whose = found.you if bidder is None else _pseudonym(case, bidder, found.you)
    return replace(
        found,
        procurement=case.opening["rules"]["procurement"],
        winners=tuple(recorded.winners_of(case.final)),
        history=ascending.history(case, whose) if whose else None,
    )


def _of_a_tender(found: Audit, case: TenderCase, bidder: str | None) -> Audit:
    asked = None if bidder is None else _pseudonym(case, bidder, found.you)
    no_chart = (
        "A tender pays as bid, so a winner gains by any higher price that still wins. There is no "
        "chart of lies; the audit shows how this supplier's quotes fared."
    )
    warnings = (*found.warnings, no_chart) if asked else found.warnings
    return replace(
        found, procurement=True, tender=summary(case, asked, found.you), warnings=warnings
    )


def _of_an_auction(
    found: Audit,
    case: Case,
    bidder: str | None,
    seconds_left: Callable[[], float],
    progress: Progress,
) -> Audit:
    failed = found.conclusion == "unsound"
    lies: Incentives | str | None = None
    if bidder is not None and failed:
        lies = "Incentives are charted only for a record that passes the audit."
    elif bidder is not None:
        lies = _incentives(case, _pseudonym(case, bidder, found.you), seconds_left, progress)
    return replace(
        found,
        procurement=case.opening["rules"].get("procurement", False),
        certificates=None if failed else _certificates(case),
        winners=tuple(recorded.winners_of(case)),
        incentives=lies if isinstance(lies, Incentives) else None,
        warnings=(*found.warnings, lies) if isinstance(lies, str) else found.warnings,
    )


def _all_at_stake(case: AnyCase) -> Decimal:
    case = case.final if isinstance(case, AscendingCase) else case
    if isinstance(case, TenderCase):
        return max(Decimal(award["cost"]) for award in case.record["awards"])
    return case.book.amount(result.most_won(case.book, case.book.bids))


def _is_open(claims: list[Claim]) -> bool:
    return Judged(claims=tuple(claims)).conclusion == "not_established"


def _has_open_ties(case: AnyCase, claims: list[Claim]) -> bool:
    """Which of the best results the seed picks is asked once this is known to be one of them."""
    if isinstance(case, AscendingCase):
        return bool(case.unsettled.get("ties")) and Judged(claims=tuple(claims)).sound
    return ties.is_announced(case) and Judged(claims=tuple(claims)).sound


def _solved_again(
    case: AnyCase, claims: list[Claim], seconds_left: Callable[[], float]
) -> list[Claim]:
    if isinstance(case, AscendingCase):
        return ascending.solved_again(case, claims, seconds_left)
    if isinstance(case, TenderCase):
        from auctions.audit.tenders import solving_again

        return solving_again.solved_again(case, claims, seconds_left)
    from auctions.audit.packing_again import packed_again  # These load the solvers.
    from auctions.audit.solving_again import solved_again
    from auctions.audit.ties_again import ties_again

    claims = packed_again(case, claims, seconds_left)
    claims = solved_again(case, claims, max(seconds_left(), 0))
    if not _has_open_ties(case, claims):
        return claims
    return [ties_again(case, c, seconds_left) if c.name == "ties" else c for c in claims]


def _certificates(case: Case) -> dict[str, Certificate] | None:
    if case.mechanism != registry.TIGHT or not (lottery := case.record["lottery"]):
        return None
    unit = Unit(case.opening["rules"]["decimals"])
    found = certificates(case, lottery)
    return {b: Certificate(float(served), unit.amount(gain)) for b, (served, gain) in found.items()}


def _read_key(text: str) -> str:
    """A public key as it was pasted: in any case, and perhaps broken over lines."""
    key = "".join(text.split()).lower()
    if not re.fullmatch(r"[0-9a-f]{64}", key):
        raise InputError.at("--key", f"{quote(text)} is not a public key of 64 hexadecimal digits.")
    return key


def _pseudonym(case: Logged, typed: str, you: str | None) -> str:
    known = list(dict.fromkeys(sheet["bidder"] for sheet in case.sheets if sheet["bids"]))
    if (wanted := typed.strip().casefold()) == "me":
        if you is None:
            raise InputError.at("--bidder", '"me" needs your receipt, which holds your pseudonym.')
        wanted = you
    if (pseudonym := f"bidder-{wanted.removeprefix('bidder').lstrip('-_ ')}") not in known:
        choices = f"Bidders go by pseudonyms, from {known[0]} to {known[-1]}." if known else ""
        cause = f"{quote(wanted)} has no bid in this record. {choices}"
        raise InputError.at("--bidder", cause.strip())
    return pseudonym


def _incentives(
    case: Case, bidder: str, seconds_left: Callable[[], float], progress: Progress
) -> Incentives | str:
    """The incentive audit, or why there is none."""
    if (mechanism := registry.mechanisms().get(case.mechanism)) is None:
        return f"Incentives cannot be charted: {quote(case.mechanism)} is not installed here."
    try:
        return incentives(*recorded.book_of(case), mechanism, bidder, seconds_left, progress)
    except OutOfTimeError:
        return "Incentives cannot be charted: the time limit came before one clearing had finished."
