import csv
import io
import json

import pytest
from typer.testing import CliRunner

import lotwise
from auctions.compute import executors
from auctions.simulation import running
from auctions.simulation.playing import CONTEXT, Sample, Stage
from auctions.simulation.reading import read_scenario
from benchmarks.small_markets import is_same
from lotwise.cli import app
from tests.support.forgery import recorded
from tests.support.paths import STORED

SWEEP = {
    "market": {"kind": "paths"},
    "mechanisms": ["lottery", "pay-as-bid"],
    "samples": 60,
    "practice": 3,
    "population": [{"strategy": "random", "count": 2}],
    "sweep": {"market": {"bidders": [3, 4, 5]}},
}


def test_any_number_of_workers_gives_the_same_result_and_another_seed_another():
    alone = lotwise.simulate(SWEEP)
    with executors.started(3, None) as pool:
        assert lotwise.simulate(SWEEP, executor=pool) == alone
        jumping = [{"strategy": "jump-bidding", "count": 1}]
        open_one = {"market": {"kind": "llg"}, "mechanisms": ["ascending"], "samples": 60}
        open_one |= {"population": jumping}
        assert lotwise.simulate(open_one, executor=pool) == lotwise.simulate(open_one)
    assert lotwise.simulate(SWEEP | {"seed": 1}) != alone
    rows = list(csv.DictReader(io.StringIO(alone.to_csv().decode("utf-8-sig"))))
    assert [float(row["mean"]) for row in rows] == [row.mean for row in alone.measures]
    assert {row["market.bidders"] for row in rows} == {"3", "4", "5"}


def test_an_interrupted_sweep_goes_on_where_it_stopped(tmp_path, monkeypatch):
    def interrupt(_, done, total):
        if done > 0.7 * total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lotwise.simulate(SWEEP, resume=tmp_path, progress=interrupt)
    expected, practise, run = lotwise.simulate(SWEEP), running.practise, []
    monkeypatch.setattr(
        running, "practise", lambda points, n: run.append(points[n]) or practise(points, n)
    )
    assert lotwise.simulate(SWEEP, resume=tmp_path) == expected
    assert [point.swept for point in run] == [{"market.bidders": 5}] * 2
    assert lotwise.simulate(SWEEP | {"seed": 1}, resume=tmp_path) != expected


@pytest.mark.parametrize("kind", ["random", "regions", "paths", "matching", "scheduling"])
def test_the_quick_clearing_agrees_with_a_real_one(kind):
    for point in read_scenario({"market": {"kind": kind}, "mechanisms": ["lottery", "vcg"]}).points:
        stage = Stage(point)
        for number in range(8):
            values = [value for own in Sample(stage, "test", number).values for value in own]
            untied = (v._replace(amount=v.amount + n**1.5 / 100) for n, v in enumerate(values))
            book = stage.book_of(untied)
            real = lotwise.clear(
                book, mechanism=point.mechanism, max_bundle=point.rules.max_bundle, all_prices=True
            )
            assert is_same(stage.mechanism.chances(book, point.rules, CONTEXT), real.chances)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sample": 3}, "sample: there is no such key. These are allowed: question, seed, samples"),
        ({"samples": 1}, 'samples: "1" will not do: it should be greater than or equal to 2'),
        ({"mechanisms": ["vgc"]}, 'mechanisms: "vgc" is not one of lottery, tight-lottery, vcg'),
        ({"market": {"kind": "region"}}, 'market.kind: "region" is not one of random, regions'),
        ({"market": {"kind": "llg", "bidders": 3}}, "market.bidders: there is no such key"),
        ({"population": [{"count": 1}]}, "population.1.strategy: give one of honest, shading"),
        (
            {"population": [{"strategy": "ring", "size": 2}]},
            "population.1.size: .* count, .* factor",
        ),
        ({"population": [{"strategy": "false-names", "how": "x"}]}, "'split' or 'spread'"),
        ({"population": [{"strategy": "ring", "count": 7}]}, "only 6 of"),
        ({"population": [{"strategy": "ring", "bidders": ["x"]}]}, "is not one of bidder 1"),
        ({"rules": {"max_bundle": 1}}, "rules.max_bundle: this market needs 2"),
        ({"rules": {"at_time_limit": "x"}}, "rules.at_time_limit: .* 'accept' or 'continue'"),
        ({"sweep": {"samples": 3}}, "sweep.samples: give a list"),
        ({"sweep": {"market.lot": [3]}}, 'Did you mean "lots"'),
        ({"sweep": {"population.ring.factor": [1]}}, '"ring" is not one of none'),
        ({"equilibrium": {}}, "must be one of llg"),
    ],
)
def test_a_mistake_names_the_key_and_what_is_allowed(change, message):
    with pytest.raises(lotwise.InputError, match=message):
        lotwise.simulate({"market": {}, "population": []} | change)


def test_under_a_cap_each_bidder_makes_their_best_bids(save):
    save("bidder,lots,amount\na,A,9\na,B,8\nb,A,5")
    text = """samples = 2
        regret = false
        mechanisms = ["pay-as-bid"]
        market = {kind = "file", file = "bids.csv", noise = 0}
        rules.at_time_limit = "continue"
        sweep.rules.max_bids = [1, 2]"""
    found = lotwise.simulate(save(text, "scenario.toml"))
    assert [row.mean for row in found.measures if row.measure == "revenue"] == [9, 8 + 5]


def test_a_record_is_a_market_and_so_is_a_file_beside_the_scenario(save, examples):
    bids = examples / "spectrum/bids.csv"
    save(bids.read_bytes())
    save(json.dumps(recorded(bids, mechanism="vcg")[0]), "record.json")
    for name in ("bids.csv", "record.json"):
        text = (
            f'samples = 2\r\nregret = false\r\n[market]\r\nkind = "file"\r\nfile = '
            f'"{name}"\r\nnoise = 0'
        )
        found = lotwise.simulate(save(f"# Déjà vu?\r\n{text}", "scenario.toml", "utf-16"))
        revenues = [row.mean for row in found.measures if row.measure == "revenue"]
        assert (found.question, revenues[1:]) == ("Déjà vu?", [64, 108])


def test_a_tenders_record_is_refused_as_a_market(save):
    save((STORED / "tender-record-4.json").read_bytes(), "record.json")
    with pytest.raises(lotwise.InputError, match="a tender's record cannot be simulated"):
        lotwise.simulate(save('[market]\nkind = "file"\nfile = "record.json"', "scenario.toml"))


def test_each_example_asks_a_question_and_the_first_answers_it(examples, tmp_path):
    paths = sorted(examples.glob("scenarios/*.toml"))
    assert [read_scenario(path).question[-1] for path in paths] == ["?"] * 6
    result = CliRunner().invoke(
        app, ["simulate", str(paths[0]), "--workers", "1", "--out", str(tmp_path)]
    )
    assert "Under vcg, no strategy that was tried beats honesty" in result.stdout
    assert "Under pay-as-bid, honesty is beaten: shading" in result.stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "results.csv",
        "results.html",
        "results.json",
    ]
    report = (tmp_path / "results.html").read_text(encoding="utf-8")
    assert "<svg" in report
    assert not [word for word in ("<script", "<link", "src=", "url(") if word in report]
