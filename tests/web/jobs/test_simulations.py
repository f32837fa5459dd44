import multiprocessing
import re
import time
from dataclasses import replace

import pytest

from tests.support.people import Person
from tests.support.servers import wait_for
from tests.support.world import text_of
from web.jobs.runner import BACKGROUND, JobRunner

ENDLESS = "samples = 1000000\n[market]\n"


@pytest.fixture
def runner(world):
    world.app.state.jobs = JobRunner(background=replace(BACKGROUND, at_once=1))


def ended(caller, started):
    for _ in range(1000):
        if "updates by itself" not in (page := caller.get(started.headers["location"])).text:
            return page
        time.sleep(0.1)
    pytest.fail("the run never ended")


def test_a_run_is_cancelled_and_its_process_ends_and_meanwhile_no_other_starts(world, runner):
    visitor, before = world.stranger, set(multiprocessing.active_children())
    started = visitor.post("/simulate", scenario=ENDLESS)
    assert visitor.post("/simulate", scenario=ENDLESS).status_code in (429, 503)
    visitor.post(f"{started.headers['location']}/cancel")
    page = ended(visitor, started)
    assert "The run was cancelled" in text_of(page)
    assert ENDLESS in page.text
    wait_for(lambda: set(multiprocessing.active_children()) <= before)
    wait_for(lambda: visitor.post("/simulate", scenario="not TOML").status_code == 303)


def test_a_run_is_ended_at_its_time_limit(world):
    brief = replace(BACKGROUND.allowance, seconds=0.2)
    world.app.state.jobs = JobRunner(background=replace(BACKGROUND, allowance=brief))
    assert "takes over 0.2 seconds" in text_of(
        ended(world.stranger, world.stranger.post("/simulate", scenario=ENDLESS))
    )


def test_a_scenario_cannot_read_the_servers_files(world, runner, examples):
    scenario = f"[market]\nkind = 'file'\nfile = '{examples / 'spectrum/bids.csv'}'"
    assert "together with the scenario" in text_of(
        ended(world.stranger, world.stranger.post("/simulate", scenario=scenario))
    )


def test_only_its_organiser_simulates_a_finished_auction(opened, runner):
    opened.ann.submit({"A": 20})
    opened.bob.submit({"A": 12})
    fields = {"auction": opened.path.split("/")[-1]}
    fields["scenario"] = (
        "samples = 2\nmechanisms = ['vcg']\n[market]\nkind = 'file'\nfile = "
        "'record.json'\nnoise = 0"
    )
    assert opened.owner.post("/simulate", **fields).status_code == 409
    opened.finish()
    assert opened.rival.post("/simulate", **fields).status_code == 404
    assert "Revenue vcg 12" in text_of(
        ended(opened.owner, opened.owner.post("/simulate", **fields))
    )


@pytest.mark.parametrize("setting", ["no-javascript", "phone-dark"])
def test_a_visitor_runs_a_preset_and_reads_its_chart(browser, setting, public_server):
    visitor = Person(browser, setting, public_server.url)
    visitor.press("Simulate bidders", "link")
    visitor.sees("Pick a question", "50-laboratory")
    visitor.press("Does lying pay?")
    visitor.sees("Under lottery, no strategy that was tried beats honesty", "51-results")
    chart = visitor.page.locator("section", has_text="Gain over bidding honestly").locator("figure")
    bars = [text.rpartition(" ±")[0].split() for text in chart.locator("p").all_inner_texts()]
    gains = {" ".join(words[:-1]): float(words[-1]) for words in bars if words}
    assert gains["pay-as-bid, shading"] > 0 > gains["vcg, shading"]
    assert chart.locator("rect.negative").count() == sum(gain < 0 for gain in gains.values())
    assert re.match("mechanism,measure", visitor.download("Download CSV").read_text("utf-8-sig"))
