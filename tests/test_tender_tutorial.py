"""The tutorial's commands and steps give what it says that they do."""

import json
import re
import shlex

import openpyxl
import pytest
from typer.testing import CliRunner

from lotwise.cli import app
from tests.support import tenders_hosted as hosted
from tests.support.paths import ROOT
from tests.support.scenarios import approve, scenario
from tests.support.world import DEADLINE

PAGE = (ROOT / "docs/tender-tutorial.md").read_text()
WORKBOOK = ROOT / "examples/freight-tender.xlsx"


def run(*words):
    result = CliRunner().invoke(app, words)
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


def test_its_commands_print_what_it_shows(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"```sh\nlotwise (.*?)\n```.*?```text\n(.*?)```", PAGE, re.DOTALL)
    assert len(steps) == PAGE.count("```sh")
    for command, shown in steps:
        printed = run(*shlex.split(command))
        assert not [line for line in shown.splitlines() if " ".join(line.split()) not in printed]


@pytest.mark.thorough_only("postgresql")
def test_its_hosted_tender_costs_what_it_says_and_is_sound(world, save):
    terms = {"title": "Freight", "deadline": DEADLINE.isoformat(), "format": "tender"}
    world.path = f"/auctions/{world.owner.api('POST', '/auctions', terms)['id']}"
    world.owner.client.post(f"/api/v1{world.path}/import", content=WORKBOOK.read_bytes())
    world.open()
    invited = world.owner.api("GET", f"{world.path}/bidders")["items"]
    carriers = {one["name"].split()[0]: world.accept(one) for one in invited}
    lanes, *columns = zip(*list(openpyxl.load_workbook(WORKBOOK)["Quotes"].values)[2:], strict=True)
    prices = {
        name.split()[0]: {n: str(p) for n, p in zip(lanes[1:], own, strict=True) if p != "no bid"}
        for name, *own in columns
    }

    def cost(name="Three carriers"):
        world.work()
        return name, scenario(world, name)["result"]["cost"]

    for name, carrier in carriers.items():
        hosted.offer(carrier, prices[name])
    hosted.close(world)
    costs = [cost("Lowest cost"), cost()]
    hosted.open_next(world, feedback="rank")
    bright, fenwyck = carriers["Brightwater"], carriers["Fenwyck"]
    hosted.offer(bright, prices["Brightwater"] | {"Hamburg-Copenhagen": "770"})
    hosted.close(world)
    costs.append(cost())
    approve(world, "Three carriers")
    fenwyck.api("POST", f"/bidders/{fenwyck.id}/award/accept")
    bright.api("POST", f"/bidders/{bright.id}/award/decline")
    costs.append(cost())
    awards = approve(world, "Three carriers")["result"]["awards"]
    assert costs == re.findall(r"\| ([\w ]+) \| €(\S+) \|", PAGE.replace(",", ""))
    assert "Alder Freight" in {award["supplier"] for award in awards}

    record = save(json.dumps(world.owner.api("GET", f"{world.path}/record")), "record.json")
    receipt = save(json.dumps(bright.api("GET", f"/bidders/{bright.id}/receipt")), "receipt.json")
    assert "Sound:" in run("audit", str(record), "--receipt", str(receipt))
