"""Time zones from the newer database: the system's, or the tzdata package's.

`zoneinfo` alone prefers the system's, which may not know that a country has changed its clocks.
"""

import re
import zoneinfo
from contextlib import suppress
from functools import cache
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path
from zoneinfo import ZoneInfo


@cache
def zone(name: str) -> ZoneInfo:
    """As `ZoneInfo(name)`, with the same errors. The result may not be one that can be pickled."""
    package = resources.files("tzdata")
    if name not in (package / "zones").read_text(encoding="utf-8").split():
        return ZoneInfo(name)
    system = next((Path(place) for place in zoneinfo.TZPATH if Path(place, name).is_file()), None)
    if system and _release(system) > _release(package / "zoneinfo"):
        return ZoneInfo(name)
    with (package / "zoneinfo" / name).open("rb") as file:
        return ZoneInfo.from_file(file, key=name)


def _release(database: Traversable) -> str:
    """Such as 2026f; these sort by age. One that does not say counts as the oldest."""
    for name in ("tzdata.zi", "+VERSION"):
        with suppress(OSError), (database / name).open("rb") as file:
            if found := re.search(rb"\d{4}[a-z]+", file.readline()):
                return found[0].decode()
    return ""
