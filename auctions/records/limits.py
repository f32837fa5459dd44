"""A limit, as a record's rules hold it. It is part of the format, from version 3."""

from pydantic import ConfigDict, with_config
from typing_extensions import TypedDict


@with_config(ConfigDict(strict=True, extra="forbid"))
class Limit(TypedDict):
    rule: str
