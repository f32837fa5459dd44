import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.web.world import World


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
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-quic"])
