import math
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from typing import get_type_hints

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import lotwise
from auctions.records import format as fmt
from lotwise.cli import app
from mechanisms.model.rules import RULES, Rules
from mechanisms.registry import Mechanism
from tests.support.forgery import audited, detail, failed, rechained, recorded, signed
from tests.support.paths import ROOT

any_rules = st.builds(
    Rules,
    max_bundle=st.integers(1, 10_000),
    max_wins=st.integers(1, 10**6),
    max_units=st.integers(1, 10_000),
    or_groups=st.booleans(),
    procurement=st.booleans(),
    mechanism=st.sampled_from(["vcg", "lottery"]),
    scale=st.none() | st.integers(1000, 10_001_000).map(lambda n: Decimal(n) / 1000),
    max_bids=st.none() | st.integers(1, 10**7),
    at_time_limit=st.sampled_from([None, "accept", "continue"]),
)


@given(rules=any_rules)
def test_keywords_a_form_and_json_give_the_same_rules(rules):
    values = {name: getattr(rules, name) for name in RULES}
    typed = {name: str(value) for name, value in values.items() if value is not None}
    assert Rules.from_keywords(values) == Rules.from_text(typed) == rules
    assert Rules.from_dict(rules.to_dict()) == Rules.from_dict(rules.stated()) == rules


@pytest.mark.parametrize(
    ("name", "bad"),
    [("max_wins", bad) for bad in (0, -1, 1.5, True, "two", "²", 10**6 + 1, "9" * 5000)]
    + [("scale", bad) for bad in (0.999, "1.0001", "NaN", "sNaN", "1e999999", "x", "1." + "0" * 99)]
    + [("or_groups", "perhaps"), ("max_bids", 0), ("at_time_limit", "stop"), ("at_time_limit", [])],
)
def test_a_bad_value_is_refused_at_its_flag_or_its_field(name, bad):
    with pytest.raises(lotwise.InputError) as keyword:
        Rules.from_keywords({name: bad})
    with pytest.raises(lotwise.InputError) as form:
        Rules.from_text({"max_bundle": "2", "max_wins": "1", name: str(bad)})
    assert [problem.place for problem in keyword.value.problems] == ["--" + name.replace("_", "-")]
    assert [problem.place for problem in form.value.problems] == [name]


@pytest.mark.parametrize("name", ["max_wins", "mechanism"])
def test_none_is_not_taken_for_a_rules_default(name):
    with pytest.raises(lotwise.InputError, match="--" + name.replace("_", "-")):
        lotwise.clear([("a", "A", 1)], **{name: None})


def test_a_blank_limit_in_a_form_is_not_guessed():
    with pytest.raises(lotwise.InputError, match=r"(?s)max_bundle.*max_wins"):
        Rules.from_text({"max_bundle": "", "mechanism": "vcg"})


@pytest.mark.parametrize(
    ("function", "keyword"),
    [("clear", "max_win"), ("compare", "mechanism"), ("read_bids", "max_wins")],
)
def test_a_keyword_that_a_function_does_not_take_is_an_error(function, keyword):
    with pytest.raises(TypeError, match=keyword):
        getattr(lotwise, function)([("a", "A", 1)], **{keyword: 2})


def test_a_record_can_hold_every_rule():
    assert set(RULES) | {"decimals", "limits"} == set(get_type_hints(fmt.Rules))


THREE_AND_ONE = [("a", "A", 5), ("a", "B", 4), ("a", "A+B", 6), ("b", "A", 3)]


def test_a_cap_on_bids_names_the_bidder_who_passes_it(save):
    assert lotwise.clear(THREE_AND_ONE, mechanism="vcg", max_bids=3).welfare == 7
    file = save("bidder,lots,amount\n" + "\n".join("{},{},{}".format(*b) for b in THREE_AND_ONE))
    for command in ("clear", "compare"):
        refused = CliRunner().invoke(app, [command, str(file), "--max-bids", "2"])
        assert refused.exit_code == 2
        assert 'row 3: "a" has 3 bids, and --max-bids allows 2 for each bidder.' in refused.stderr


def test_the_verifier_holds_a_record_to_its_cap_on_bids():
    record, _ = recorded(THREE_AND_ONE, mechanism="vcg", max_bids=3, at_time_limit="accept")
    assert audited(record).sound
    record["log"][0]["rules"]["max_bids"] = 2
    forged = signed(rechained(record))
    assert failed(forged) == {"rules"}
    assert "has 3 bids, and the rules allow 2" in detail(audited(forged), "rules")


def test_a_record_leaves_out_the_rules_that_were_not_given():
    record, _ = recorded(THREE_AND_ONE, mechanism="vcg")
    assert set(record["log"][0]["rules"]) == {"mechanism", "max_bundle", "max_wins", "decimals"}


@pytest.mark.parametrize("function", [lotwise.clear, lotwise.compare])
@pytest.mark.parametrize("rule", [None, "accept", "continue"])
def test_only_the_rule_to_continue_lifts_the_time_limit(function, rule, monkeypatch):
    run, endless = Mechanism.run, set()

    def noting(mechanism, book, rules, context):
        endless.add(context.seconds_left() == math.inf)
        return run(mechanism, book, rules, context)

    monkeypatch.setattr(Mechanism, "run", noting)
    function(THREE_AND_ONE, at_time_limit=rule)
    assert endless == {rule == "continue"}


WITH_THE_NEW_RULE = """
import json, sys
from pathlib import Path
from typer.testing import CliRunner
import lotwise
from lotwise.cli import app
from tests.support.forgery import audited, failed, recorded, rechained, signed
from tests.support.world import TERMS, World, field_of, text_of

bids = [("a", "A+B", 5), ("b", "B+C", 3)]
assert lotwise.clear(bids, mechanism="vcg", min_bundle=2).to_dict()["min_bundle"] == 2
Path("bids.csv").write_text("bidder,lots,amount\\na,A,5")
for command in ("clear", "compare"):
    refused = CliRunner().invoke(app, [command, "bids.csv", "--min-bundle", "2"])
    assert "row 2: the rules want 2 lots" in refused.stderr, refused.output
try:
    lotwise.simulate({"market": {"kind": "single-lot"}, "rules": {"min_bundle": 2}})
    sys.exit("a scenario's rule was ignored")
except lotwise.InputError as error:
    assert "the rules want 2 lots" in str(error), error
record, _ = recorded(bids, mechanism="vcg", min_bundle=2)
record["log"][0]["rules"]["min_bundle"] = 3
assert failed(signed(rechained(record))) == {"rules"}

with World(Path("data")) as world:
    owner, ann = world.populate().owner, world.ann
    assert owner.api("PUT", world.path, TERMS | {"min_bundle": 3})["min_bundle"] == 3
    assert field_of(owner.get(world.path + "/rules"), "min_bundle") == "3"
    form = TERMS | {"currency": "EUR", "time_zone": "UTC", "max_wins": 1, "mechanism": "vcg"}
    assert owner.post(world.path + "/rules", **form, min_bundle="0").status_code == 422
    assert owner.post(world.path + "/rules", **form, min_bundle="2").status_code == 303
    world.open()
    assert "Smallest bundle2" in text_of(ann.get("/bid/" + ann.id + "/lots"))
    assert "the rules want 2 lots" in json.dumps(ann.submit({"A": 9}, expect=422))
    ann.submit({"AB": 9})
    world.finish()
    record = owner.api("GET", world.path + "/record")
    assert record["log"][0]["rules"]["min_bundle"] == 2 and audited(record).sound
"""


def test_the_manuals_recipe_is_all_that_a_new_rule_takes(tmp_path):
    for folder in ("lotwise", "web", "auctions", "mechanisms", "solvers", "tests/support"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    (recipe,) = re.findall(r"```diff\n(.*?)```", page, re.DOTALL)
    for name, above, added in re.findall(r"@@ (\S+)\n (.*\n)((?:\+.*\n)+)", recipe):
        source = (tmp_path / name).read_text(encoding="utf-8")
        assert source.count(above) == 1, (name, above)
        changed = source.replace(above, above + re.sub(r"(?m)^\+", "", added))
        (tmp_path / name).write_text(changed, encoding="utf-8")
    subprocess.run([sys.executable, "-c", WITH_THE_NEW_RULE], cwd=tmp_path, check=True)
