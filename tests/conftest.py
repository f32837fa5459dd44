import gc
import json
import os
import shutil
from contextlib import contextmanager

import pytest
from hypothesis import HealthCheck, settings

from tests.support.paths import ROOT
from tests.support.postgres import Postgres, programs
from tests.support.servers import Server
from tests.support.world import World

settings.register_profile(
    "seeded",
    max_examples=70,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=HealthCheck,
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
def database_kind(request):
    return request.param


@pytest.fixture
def database(request, database_kind):
    """The settings that choose a new database of each kind."""
    with _new_database(request, database_kind) as chosen:
        yield chosen


@pytest.fixture(scope="module", params=DATABASES)
def module_database(request):
    with _new_database(request, request.param) as chosen:
        yield chosen


@contextmanager
def _new_database(request, kind):
    if kind == "sqlite":
        yield {}
        return
    server = request.getfixturevalue("postgres")
    yield {"database_url": (url := server.new_database())}
    server.drop(url)


@pytest.fixture(scope="session")
def sqlite_world(tmp_path_factory):
    with World(tmp_path_factory.mktemp("data")) as made:
        yield made, made.checkpoint()


@pytest.fixture(scope="session")
def postgresql_world(tmp_path_factory, postgres):
    with World(tmp_path_factory.mktemp("data"), database_url=postgres.new_database()) as made:
        yield made, made.checkpoint()


@pytest.fixture
def world(request, database_kind, tmp_path):
    """A host with two organisers, and a draft auction with lots A, B, C and bidders ann, bob.

    Tests share one that is emptied for each, since a new one must migrate and compile every query
    again. A test that asks for `database` too gets its own, in `tmp_path`.
    """
    if "database" in request.fixturenames:
        with World(tmp_path, **request.getfixturevalue("database")) as made:
            yield made.populate()
    else:
        shared, empty = request.getfixturevalue(f"{database_kind}_world")
        empty()
        shared.begin()
        yield shared.populate()


@pytest.fixture
def opened(world):
    world.open()
    return world


@pytest.fixture(scope="session")
def public_server(tmp_path_factory):
    """For what a visitor does without signing in. Nobody may become its organiser."""
    with Server(tmp_path_factory.mktemp("public")) as server:
        yield server


@pytest.fixture
def browser():
    """The headless shell is the same engine without the desktop around it, and so is quicker."""
    names = "chromium-headless-shell", "chromium", "google-chrome"
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not found and not os.environ.get("CI"):
        pytest.skip("Chromium is not on PATH, and CHROMIUM is not set")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-quic"])


def _is_thorough_only(item):
    marked = (word for mark in item.iter_markers("thorough_only") for word in mark.args)
    return any(word in item.name.partition("[")[2] for word in marked)


def pytest_collection_modifyitems(config, items):
    """The longest tests start first, so that no core is left to finish one alone."""
    if config.getoption("--hypothesis-profile") != "thorough":
        config.hook.pytest_deselected(items=[item for item in items if _is_thorough_only(item)])
        items[:] = [item for item in items if not _is_thorough_only(item)]
    items.sort(key=lambda item: "browser" not in getattr(item, "fixturenames", ()))
    gc.freeze()
