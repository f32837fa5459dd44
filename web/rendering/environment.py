"""The templates, and the filters with which they write money, times and messages."""

import base64
import secrets
from datetime import datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

from babel.dates import format_timedelta
from babel.numbers import get_currency_name, get_currency_symbol
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.requests import Request

from auctions.clearing import explanation, ties
from auctions.clearing.explanation import chance, counted
from auctions.clearing.explanation import money as amount
from auctions.clearing.tenders import wording
from auctions.hosting.access.stages import stage
from auctions.hosting.bidding import conditions, practice
from auctions.hosting.scenarios import sentences
from auctions.hosting.setup import ascending, zones
from auctions.hosting.setup.charges import charges_of
from auctions.hosting.setup.terms import local_time
from auctions.simulation.results import MEASURES
from auctions.simulation.scenario import MARKETS
from auctions.simulation.strategies.built_in import strategies
from mechanisms import registry
from mechanisms.model.bidbook import with_counts
from mechanisms.model.money import Currency
from mechanisms.model.rules import RULES
from mechanisms.model.tender import KEPT
from mechanisms.wording.quoting import sentence
from mechanisms.wording.vocabulary import SALE, words_for
from web.rendering.line_breaks import KeepLineBreaks
from web.rendering.outcome_charts import utility_plot
from web.rendering.places import place_label
from web.rendering.simulation_charts import plots
from web.rendering.static import static


def money(amount: Decimal | float, currency: Currency) -> str:
    """An amount with its currency's sign and decimals."""
    symbol = get_currency_symbol(currency.code, "en")
    gap = "\xa0" if symbol[-1].isalpha() else ""
    return f"{symbol}{gap}{amount:,.{currency.unit.decimals}f}"


def clock_value(moment: datetime, time_zone: str) -> str:
    """A moment as a date-and-time field holds it."""
    return f"{moment.astimezone(zones.zone(time_zone)):%Y-%m-%dT%H:%M}"


def from_now(moment: datetime, now: datetime) -> str:
    """`in 3 days`, `5 minutes ago`."""
    return format_timedelta(moment - now, threshold=1.5, add_direction=True, locale="en")


def duration(seconds: float) -> str:
    """`10 minutes`, `90 seconds`. It is never rounded to a larger unit."""
    for unit, length in (("hour", 3600), ("minute", 60), ("second", 1)):
        if seconds % length == 0:
            return counted(int(seconds // length), unit)
    return f"{seconds:g} seconds"


def query_with(request: Request, **changes: object) -> str:
    """This page's query string with some values changed, and without its one-off message."""
    kept = {name: value for name, value in request.query_params.items() if name != "done"}
    return f"?{urlencode(kept | changes)}"


ENVIRONMENT = Environment(
    loader=FileSystemLoader(Path(__file__).parents[1] / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    extensions=[KeepLineBreaks],
)
ENVIRONMENT.filters.update(
    amount=amount,
    base64=lambda content: base64.b64encode(content).decode(),
    chance=chance,
    clock_value=clock_value,
    counted=counted,
    currency_name=lambda code: get_currency_name(code, locale="en"),
    duration=duration,
    from_now=from_now,
    local_time=local_time,
    money=money,
    place_label=place_label,
    sentence=sentence,
    with_counts=with_counts,
    thousands="{:,}".format,
)
ENVIRONMENT.globals.update(
    KEPT=KEPT,
    ascending_settings=ascending.settings_of,
    charges_of=charges_of,
    explanation=explanation,
    is_own_sentence=sentences.is_own_sentence,
    markets=MARKETS,
    measure_titles=MEASURES,
    money_in=lambda currency: partial(money, currency=currency),
    plots=plots,
    practice_auction=practice,
    strategies=strategies,
    mechanisms=lambda words=SALE: registry.described(words),
    new_request_key=lambda: secrets.token_hex(8),
    query_with=query_with,
    rule_list=RULES,
    rule_sentences=sentences.SENTENCES,
    stage=stage,
    static=static,
    tender_wording=wording,
    terms_hash=conditions.hash_of,
    ties=ties,
    utility_plot=utility_plot,
    words_for=words_for,
)
