import re
import tomllib
import zoneinfo
from datetime import datetime, timedelta
from importlib import resources
from importlib.metadata import version

import pytest

from auctions.hosting.setup.zones import zone
from tests.support.paths import ROOT

WINTER = datetime(2027, 1, 15, 12)


@pytest.fixture
def system(tmp_path):
    """A system database in which Winnipeg still goes back to six hours behind in winter."""
    (tmp_path / "America").mkdir()
    chicago = resources.files("tzdata") / "zoneinfo" / "America" / "Chicago"
    (tmp_path / "America" / "Winnipeg").write_bytes(chicago.read_bytes())
    before = zoneinfo.TZPATH

    def use(places):
        zoneinfo.reset_tzpath(places)
        zoneinfo.ZoneInfo.clear_cache()
        zone.cache_clear()

    use([tmp_path])
    yield tmp_path
    use(before)


@pytest.mark.parametrize(
    ("file", "text", "hours"),
    [
        ("tzdata.zi", "# version 2025b\n", -5),
        ("tzdata.zi", "# version unknown\n", -5),
        ("README", "", -5),
        ("tzdata.zi", "# version 2999a\n", -6),
        ("+VERSION", "2999a\n", -6),
    ],
)
def test_the_newer_database_is_used(system, file, text, hours):
    (system / file).write_text(text)
    found = zone("America/Winnipeg")
    assert (found.key, found.utcoffset(WINTER)) == ("America/Winnipeg", timedelta(hours=hours))


def test_a_zone_that_the_system_lacks_comes_from_the_package(system):
    assert zone("Asia/Tokyo").utcoffset(WINTER) == timedelta(hours=9)


@pytest.mark.parametrize("name", ["Mars/Olympus", "../zones"])
def test_other_names_are_refused(name):
    with pytest.raises((zoneinfo.ZoneInfoNotFoundError, ValueError)):
        zone(name)


def test_the_package_has_a_lower_bound_that_a_release_meets():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    (bound,) = re.findall(r"\btzdata>=([\d.]+)", " ".join(project["dependencies"]))
    least, installed = ([*map(int, text.split("."))] for text in (bound, version("tzdata")))
    assert least <= installed
