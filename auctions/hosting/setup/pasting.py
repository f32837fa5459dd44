"""Lots that an organiser pastes, in the columns of their job."""

import re

from auctions.files.bids.uploads import read_pasted_lots
from auctions.files.findings import Findings
from auctions.files.tables.amounts import DecimalMark
from auctions.hosting.setup.jobs import Job
from mechanisms.model.bidbook import Lot
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote

_QUOTED = re.compile(r'"[^"]*"')
_THOUSANDS = re.compile(r", [^\w,]?([0-9]{1,3}(?:,[0-9]{3})+)(?:\.[0-9]+)?(?:, |\s*$)")
_THEIR_END = re.compile(r"[0-9]{3}(?:\.[0-9]+)?")


def read_lots(
    text: str,
    job: Job,
    currency: str,
    decimal: DecimalMark | None,
    findings: Findings,
    rules: Rules,
) -> list[Lot]:
    """Between commas, `400,000` would be a reserve of 400 with a description, so it is refused."""
    has_commas = "\t" not in text and ";" not in text
    refuse_split_amounts(text)
    lots = read_pasted_lots(text, currency, decimal, findings, rules, job.columns)
    for lot in (lot for lot in lots if has_commas and _THEIR_END.fullmatch(lot.description)):
        if (amount := f"{lot.reserve:f},{lot.description}") in text:
            findings.problem(f"lot {quote(lot.name)}", _would_split(amount))
            break
    findings.raise_problems()
    return lots


def refuse_split_amounts(text: str) -> None:
    """Refuse thousands that are marked by the comma which also parts the cells."""
    findings, has_commas = Findings(), "\t" not in text and ";" not in text
    for number, line in enumerate(text.splitlines() if has_commas else (), 1):
        if split := _THOUSANDS.search(_QUOTED.sub("", line[:1000])):
            findings.problem(f"pasted lots row {number}", _would_split(split[1]))
    findings.raise_problems()


def _would_split(amount: str) -> str:
    return (
        f"{quote(amount)} would be split at its comma. If it is one number, write "
        f"{amount.replace(',', '')}; if not, put a space after the comma."
    )
