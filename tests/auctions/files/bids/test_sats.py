import json

import pytest

from lotwise import Bid, InputError, clear, read_bids


def generic(value, **units):
    quantities = [
        {"generic definition": {"band": band, "region": 1}, "quantity": count}
        for band, count in units.items()
    ]
    return {"quantities": quantities, "value": value}


def test_bids_by_quantity_are_read_once_the_supplies_are_given(save):
    bidders = [
        {"bidder": 0, "bids": [generic("10.000", Low=2, High=0), generic("13", Low=3, High=1)]},
        {"bidder": 1, "bids": [generic("6.5", Low=1, High=1)]},
    ]
    path = save(json.dumps(bidders))
    with pytest.raises(InputError, match=r'--lots .*"Low region 1", "High region 1"'):
        read_bids(path)
    outcome = clear(path, lots=[("Low region 1", 3), ("High region 1", 1)], mechanism="pay-as-bid")
    assert (outcome.welfare, outcome.warnings) == (16.5, ())


@pytest.mark.parametrize("wrap", [lambda bids: bids, lambda bids: {"bidder": 0, "bids": bids}])
def test_a_single_bidders_file_is_read_without_its_empty_bundle(save, wrap):
    bids = [{"licenses": [], "value": "0.0000"}, {"licenses": [3, 1], "value": "1.250"}]
    book = read_bids(save(json.dumps(wrap(bids))))
    assert book.bids == (Bid("0", ("1", "3"), 1.25),)
    assert "Left out: 1 bid(s) on no lots." in book.reading


def test_bids_under_their_bidders_may_use_the_usual_words():
    book = read_bids([{"name": "ann", "id": 4, "bids": [{"items": "A+B", "price": 5}]}])
    assert book.bids == (Bid("ann", ("A", "B"), 5),)


def test_a_documents_own_name_is_no_bidder(save):
    document = {"name": "spring", "bids": [{"bidder": "ann", "lots": "A", "amount": 5}]}
    assert read_bids(save(json.dumps(document))).bidders == ("ann",)


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ({"bidder": 1, "bids": [{"bidder": 2, "licenses": [0], "value": 1}]}, "differ in"),
        ({"bidder": 1, "bids": [{"licenses": [0], "value": "x"}]}, "bid 2.*not a number"),
        ({"bidder": 1, "bids": [{"licenses": [0]}]}, "bid 2"),
        ({"bidder": 1, "bids": [{"quantities": [3], "value": 1}]}, "generic definition"),
        ({"bidder": 1, "bids": [7]}, "entry 2"),
        ({"bids": []}, "entry 2"),
    ],
)
def test_a_bad_entry_is_refused_with_its_place(save, second, cause):
    first = {"bidder": 0, "bids": [{"licenses": [0], "value": "1"}]}
    with pytest.raises(InputError, match=cause):
        read_bids(save(json.dumps([first, second])))
