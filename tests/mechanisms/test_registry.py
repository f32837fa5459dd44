import pytest

import lotwise
from mechanisms import registry


def test_an_unknown_mechanism_gets_the_choices_and_a_suggestion():
    with pytest.raises(lotwise.InputError, match=r'lottery, vcg.*Did you mean "lottery"\?'):
        registry.find("lotery")


def test_another_package_adds_a_mechanism_by_entry_point(tmp_path, monkeypatch):
    (tmp_path / "second_price.py").write_text(
        "from mechanisms.registry import Mechanism\n"
        "ENTRY = Mechanism(name='added', title='', function='mechanisms.exact.vcg:run',"
        " summary='', trade_off='', truthful=True)\n"
    )
    (about := tmp_path / "second_price-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: second-price\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[lotwise.mechanisms]\nadded = second_price:ENTRY\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(registry, "mechanisms", registry.mechanisms.__wrapped__)
    assert lotwise.clear([("a", "A", 3), ("b", "A", 2)], mechanism="added").revenue == 2


def test_the_docs_describe_each_mechanism_in_the_registrys_words(examples):
    page = (examples.parent / "docs" / "mechanisms.md").read_text(encoding="utf-8")
    for mechanism in registry.BUILT_IN:
        assert f"| `{mechanism.name}` | {mechanism.summary} | {mechanism.trade_off} |" in page
