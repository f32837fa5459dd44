import html
import re

import pytest

from tests.support.bad_bodies import routes
from tests.support.world import TERMS
from tests.web.http.test_guard import path_of
from web.rendering.environment import ENVIRONMENT

_WITHIN_A_LINE = r"</?(a|b|bdi|em|strong)\b[^>]*>"


def run_together(page):
    """Each place where a sentence starts right at the end of another."""
    page = re.sub(r"(?s)<(code|pre|textarea)\b.*?</\1>", " ", page)
    text = html.unescape(re.sub(r"<[^>]*>", " ", re.sub(_WITHIN_A_LINE, "", page)))
    return re.findall(r"\w*[a-z0-9)][.!?:;][A-Z][a-z]*\b", text)


def test_a_line_that_writes_keeps_its_break_and_a_line_of_tags_leaves_none():
    source = "{% if 1 %}On its own.{% endif %}\n  {% set x = 1 %}\n  {% if x %}Picks.{% endif %}"
    assert ENVIRONMENT.from_string(source).render() == "On its own.\nPicks."
    assert run_together("<p><strong>On its own.</strong>Picks.</p><p>Next</p>") == ["own.Picks"]


@pytest.mark.parametrize("mechanism", ["core", "tight-lottery"])
@pytest.mark.thorough_only("postgresql")
def test_no_page_runs_two_sentences_together(world, mechanism):
    rules = {"mechanism": mechanism, "max_wins": 2, "max_bids": 9, "record_access": "bidders"}
    world.owner.api("PUT", world.path, TERMS | rules)
    pages = [r for r in routes() if re.match(r"GET /(auctions|bid)/", r) and r.count("{") == 1]
    found, read = {}, 0

    def bid():
        world.open()
        world.ann.submit({"AB": 30, "C": 4})
        world.bob.submit({"A": 30, "B": 9})

    for step in (list, bid, world.finish):
        step()
        for route in pages:
            answer = (world.ann if "/bid/" in route else world.owner).get(path_of(route, world))
            if "html" in answer.headers.get("content-type", ""):
                found |= dict.fromkeys(run_together(answer.text), route)
                read += answer.is_success
    assert read > 20
    assert not found
