"""The practice land sale in Chromium, from the front page."""

import re

import pytest

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only(*SETTINGS)
def test_a_visitor_overpays_to_beat_the_robots_and_is_told_their_loss(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        visitor = Person(browser, setting, server.url)
        visitor.sees("needs no account", "practice-1-front")
        visitor.press("Try a live land sale")
        visitor.sees("€1,200,000", "practice-2-open")
        for lot in ("Tract 1", "Tract 2"):
            visitor.use(visitor.page.locator(f"input[name=lot][value='{lot}']"), "Space")
        visitor.type("Amount, in EUR", "1500000")
        if setting == "no-javascript":
            visitor.press("Check your bid")
        visitor.press(re.compile("^Bid €1,500,000|Yes, place it"))
        if visitor.page.get_by_role("button", name="Yes, place it").count():
            visitor.press("Yes, place it")
        visitor.sees("is placed", "practice-3-placed")
        visitor.press("End it and see the result")
        visitor.sees("You lose €300,000.00", "practice-4-result")
        visitor.press("See what the organiser sees", "link")
        visitor.sees("What the organiser sees", "practice-5-organiser")
