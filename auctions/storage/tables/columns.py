"""The kinds of column, and what every table is made from."""

import json
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal

from sqlalchemy import (
    JSON,
    DateTime,
    Dialect,
    ForeignKey,
    MetaData,
    String,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column
from sqlalchemy.types import TypeDecorator

from mechanisms.model.errors import InputError
from mechanisms.model.rules import RULES, Rules
from mechanisms.wording.quoting import quote

State = Literal["draft", "open", "clearing", "failed", "review", "cleared", "cancelled"]
KeyKind = Literal["session", "api", "join", "bidder"]
Access = Literal["organiser", "bidders", "public"]
Source = Literal["none", "drand", "typed"]
Delivery = Literal["waiting", "sent", "failed"]


class Instant(TypeDecorator[datetime]):
    """A moment, stored as UTC whatever the database knows of time zones."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Money(TypeDecorator[Decimal]):
    """An amount, stored as text because SQLite's numbers are floats."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        return None if value is None else f"{value:f}"

    def process_result_value(self, value: str | None, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class Text(TypeDecorator[str]):
    """PostgreSQL refuses a NUL even in a search, where it should simply match nothing."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and value.replace("\0", "\N{REPLACEMENT CHARACTER}")


class StoredRules(TypeDecorator[Rules]):
    """Rules as one JSON object, so that a new rule needs no migration. It is stored only where it
    is in use, and there an older Lotwise refuses the auction rather than ignore it."""

    impl = JSON
    cache_ok = True

    def process_bind_param(self, value: Rules | None, dialect: Dialect) -> dict[str, Any] | None:
        if value is None:
            return None
        stated = {*value.stated(), "limits"}
        return {name: plain for name, plain in value.to_dict().items() if name in stated}

    def process_result_value(self, value: dict[str, Any] | None, dialect: Dialect) -> Rules | None:
        return None if value is None else _rules_from(json.dumps(value))


@lru_cache(maxsize=256)
def _rules_from(text: str) -> Rules:
    """Every request reads its auction's."""
    if unknown := sorted(set(stored := json.loads(text)) - {*RULES, "limits"}):
        cause = f"a newer Lotwise stored the rule {quote(unknown[0])}, so upgrade to open it."
        raise InputError.at("auction", cause)
    return Rules.from_dict(stored)


class Base(DeclarativeBase):
    """Constraints are named, so that migrations can alter them on SQLite."""

    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map = {  # noqa: RUF012
        str: Text,
        datetime: Instant,
        Decimal: Money,
        Rules: StoredRules,
        State: String,
        KeyKind: String,
        Access: String,
        Source: String,
        Delivery: String,
    }


def belongs_to(column: str, **options: Any) -> Mapped[Any]:
    """Deleting an auction deletes all that hangs from it, in the database itself."""
    indexed = not options.get("primary_key")
    return mapped_column(ForeignKey(column, ondelete="CASCADE"), index=indexed, **options)
