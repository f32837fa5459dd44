import gc
import json
import os
import shutil
from contextlib import contextmanager

import pytest
from hypothesis import HealthCheck, settings

from tests.support.paths import ROOT
from tests.support.postgres import Postgres, programs
from tests.support.world import World

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile("seeded")
gc.set_threshold(20_000, 20, 20)  # The libraries and the tests make a large heap to go through.
DATABASES = ["sqlite", "postgresql"]


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def outside_data():
    """Published bid files, which are kept beside the project and not in it."""
    shared = ROOT.parent / "shared"
    if not shared.is_dir():
        pytest.skip("the folder of outside data, ../shared, is absent")
    return shared / "data"


@pytest.fixture(scope="session")
def course_bids(outside_data):
    """Students' points on courses, with the capacities and clashes of both."""
    return json.loads((outside_data / "allocation" / "ariel_5783_input.json").read_bytes())


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, exactly as given, and return its path."""

    def write(content, name="bids.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture(scope="session")
def postgres():
    if not programs() and not os.environ.get("CI"):
        pytest.skip("PostgreSQL is not installed")
    with Postgres() as server:
        yield server


@pytest.fixture(params=DATABASES)
def database(request):
    """The settings that choose a new database of each kind."""
    with _new_database(request) as chosen:
        yield chosen


@pytest.fixture(scope="module", params=DATABASES)
def module_database(request):
    with _new_database(request) as chosen:
        yield chosen


@contextmanager
def _new_database(request):
    if request.param == "sqlite":
        yield {}
        return
    server = request.getfixturevalue("postgres")
    yield {"database_url": (url := server.new_database())}
    server.drop(url)


@pytest.fixture
def world(tmp_path, database):
    """A host with two organisers, and a draft auction with lots A, B, C and bidders ann, bob."""
    with World(tmp_path, **database) as made:
        yield made.populate()


@pytest.fixture
def opened(world):
    world.open()
    return world


@pytest.fixture
def browser():
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not found and not os.environ.get("CI"):
        pytest.skip("Chromium is not on PATH, and CHROMIUM is not set")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-quic"])
