import base64
import html
import re

import pytest

import lotwise
from tests.support.paths import FAULTS
from tests.support.people import Person
from tests.support.world import Caller, text_of


def hidden(response, name):
    return html.unescape(re.search(rf'name="{name}" value="([^"]*)"', response.text)[1])


def test_solvers_are_compared_and_an_answer_is_in_the_page(world, examples):
    problem, capacities = (examples / f"problems/cargo{end}.csv" for end in ("", "-capacities"))
    visitor = Caller(world)
    page = visitor.post("/solve", problem=problem.read_bytes(), capacities=capacities.read_bytes())
    assert "exact-packing 3,070 3,070 100%" in text_of(page)
    assert "iterated-packing cannot solve this" in text_of(page)
    link = re.search(r'download="exact-packing.csv" href="[^,]*,([^"]*)"', page.text)[1]
    best = lotwise.solve(problem, "exact", capacities=capacities).solution
    assert len(base64.b64decode(link).splitlines()) == len(best) + 1

    kept = {name: hidden(page, name) for name in ("kept_problem", "kept_capacities")}
    assert "local-ratio 2,830" in text_of(visitor.post("/solve", solver="local-ratio", **kept))


def test_a_mistake_keeps_what_was_typed_and_names_stay_text(world):
    visitor, table = Caller(world), "owner,uses,weight\n<b>ann,X,"
    page = visitor.post("/solve", pasted=f"{table}lots", seed="plum")
    assert page.status_code == 422
    assert 'row 2, column "weight"' in text_of(page)
    assert "&lt;b&gt;ann,X,lots</textarea>" in page.text
    assert "<b>" not in visitor.post("/solve", pasted=f"{table}1", solver="exact").text
    for wrong in ({}, {"pasted": f"{table}1", "epsilon": "x"}, {"kept_problem": "é x"}):
        assert visitor.post("/solve", **wrong).status_code == 422


def test_the_page_says_how_it_read_and_what_is_unfilled(world):
    visitor, table = Caller(world), (FAULTS / "preference.csv").read_text()
    assert visitor.post("/solve", pasted=table).status_code == 422
    page = text_of(visitor.post("/solve", pasted=table, direction="minimise", capacity="2"))
    assert page.index("Lower is better") < page.index("Total rank: 2")
    assert "Not filled: P1 (1 of 2), P2 (1 of 2); 4 are wanted in all, and 2 available." in page


@pytest.mark.parametrize("setting", ["no-javascript", "phone-dark"])
def test_a_visitor_compares_downloads_and_makes_offers(browser, setting, public_server, examples):
    visitor = Person(browser, setting, public_server.url)
    visitor.press("Solve a problem", "link")
    visitor.sees("Your problem", "30-solve")
    visitor.page.get_by_label("The options").set_input_files(examples / "problems/estate.csv")
    visitor.press("Solve")
    visitor.sees("The worst-off gets: 3,300", "31-solved")
    assert "Piano" in visitor.download("Download CSV").read_text("utf-8-sig")

    visitor.page.get_by_label("The options").set_input_files(examples / "problems/kidneys.csv")
    visitor.unfold("Offers")
    visitor.page.get_by_label("stochastic-matching").check()
    visitor.press("Solve")
    visitor.sees("Next offer: Cycle 1", "32-offers")
    visitor.press("Yes")
    visitor.sees(re.compile(r"Pair F\s*yes\s*3"), "33-step")
