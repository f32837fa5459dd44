import codecs
import json

import pytest

import lotwise
from auctions.files import limits
from auctions.records.ascending_format import VERSION
from tests.support.forgery import recorded, signed


@pytest.fixture(scope="module")
def made():
    return recorded([("a", "Café+B", 18), ("b", ['[["{', "B"], 17), ("c", "\\+😀", 3)], seed=1)


@pytest.fixture
def text(made):
    return json.dumps(made[0], ensure_ascii=False)


def refusal(path, **options):
    with pytest.raises(lotwise.InputError) as caught:
        lotwise.audit(path, **options)
    return str(caught.value)


def test_a_record_reads_the_same_however_it_was_saved(made, text, save):
    indented = json.dumps(dict(reversed(made[0].items())), indent=2)
    forms = [
        indented.replace("\n", "\r\n").encode() + b"\r\n",
        codecs.BOM_UTF8 + text.encode(),
        text.encode("utf-16"),
        f"\n  {text}\n\n".encode(),
    ]
    clean = lotwise.audit(save(text))
    assert clean.sound
    assert [lotwise.audit(save(form)) for form in forms] == [clean] * len(forms)


def test_a_record_that_is_cut_anywhere_is_refused_as_such(text, save):
    whole = text.encode()
    for length in range(1, len(whole), 7):
        assert "cut short" in refusal(save(whole[:length])), length


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("bidder,lots,amount", "not a Lotwise record"),
        (b"PK\x03\x04\xff\xfe", "not a Lotwise record"),
        ("[]", "not a Lotwise record"),
        ('{"winners": []}', "--record FILE"),
        ("[" * 1_000_000, "nested more than 16"),
        ('{"log":' * 17 + "1" + "}" * 17, "nested more than 16"),
        ('["\\\\", ' + "[" * 100_000, "nested more than 16"),
        ('{"log": 1, "log": 2}', 'key "log" twice'),
        ('{"log": NaN}', "NaN is not valid"),
        ('{"log": ' + "9" * 100_000 + "}", "thousands of digits"),
        ('{"log" 1}', "line 1, column 8: this is not valid JSON"),
    ],
    ids=lambda value: str(value[:20]),
)
def test_what_is_not_a_record_is_refused_with_the_cause(save, content, cause):
    assert cause in refusal(save(content, "record.json"))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(limits.RECORD_BYTES + 1)
    assert "more than 250,000,000 bytes" in refusal(tmp_path / "huge.json")


def test_too_many_values_are_refused_unparsed(save):
    assert "more than 12,000,000 values" in refusal(save("[" + "," * (limits.RECORD_VALUES + 1)))


def test_a_receipt_and_a_record_that_are_swapped_are_told_apart(made, text, save):
    record, receipt = save(text, "record.json"), save(json.dumps(made[1]["a"]), "receipt.json")
    assert "It is a receipt" in refusal(receipt)
    assert "It is a record" in refusal(record, receipt=record)


def test_a_later_version_asks_for_an_upgrade_only_if_it_is_really_signed(made, save):
    later = made[0] | {"version": VERSION + 1}
    assert "Upgrade Lotwise" in refusal(save(json.dumps(signed(later))))
    assert not lotwise.audit(save(json.dumps(later))).sound


def test_half_a_character_is_a_fault_and_not_a_crash(made, save):
    broken = json.dumps(made[0]).replace('"word": ""', '"word": "\\ud800"')
    assert not lotwise.audit(save(broken)).sound
