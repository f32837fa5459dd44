"""One page of a long list."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

Item = TypeVar("Item")


@dataclass(frozen=True)
class Window:
    """Which part of a list is wanted."""

    offset: int = 0
    limit: int = 50


@dataclass(frozen=True)
class Page(Generic[Item]):
    """The items in a window, and how many there are in all."""

    items: Sequence[Item]
    total: int
    offset: int
    limit: int


def page_of(items: Sequence[Item], window: Window) -> Page[Item]:
    """A page of a list that is already in memory."""
    shown = items[window.offset : window.offset + window.limit]
    return Page(shown, len(items), window.offset, window.limit)


def page_from(session: Session, query: Select[Item], window: Window) -> Page[Item]:
    """A page of a query's rows, in two statements however many there are."""
    total = session.scalar(select(func.count()).select_from(query.subquery())) or 0
    shown = session.scalars(query.offset(window.offset).limit(window.limit)).all()
    return Page(shown, total, window.offset, window.limit)
