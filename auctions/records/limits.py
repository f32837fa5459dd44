"""A limit, as a record's rules hold it. It is part of the format, from version 3."""

from typing import Annotated, Literal, NotRequired

from pydantic import ConfigDict, Field, with_config
from typing_extensions import TypedDict

_Bound = Annotated[str, Field(pattern=r"^(0|[1-9][0-9]{0,15})(\.[0-9]{1,20})?%?$")]
_Pseudonym = Annotated[str, Field(pattern=r"^bidder-[1-9][0-9]{0,8}$")]


@with_config(ConfigDict(strict=True, extra="forbid"))
class Limit(TypedDict):
    """Without `bidders` or `lots`, it is about all of them together."""

    measure: Literal["winners", "lots", "units", "spend"]
    bidders: NotRequired[Literal["each"] | Annotated[list[_Pseudonym], Field(min_length=1)]]
    lots: NotRequired[Literal["each"] | Annotated[list[str], Field(min_length=1)]]
    at_least: NotRequired[_Bound]
    at_most: NotRequired[_Bound]
