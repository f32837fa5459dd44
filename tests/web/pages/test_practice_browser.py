"""The practice land sale in Chromium, from the front page."""

import pytest

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only(*SETTINGS)
def test_a_visitor_outbids_the_robots_and_is_told_their_gain(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        visitor = Person(browser, setting, server.url)
        visitor.sees("needs no account", "practice-1-front")
        visitor.press("Try a live land sale")
        visitor.sees("Tract 1 and Tract 2 together: €1,200,000.00", "practice-2-open")
