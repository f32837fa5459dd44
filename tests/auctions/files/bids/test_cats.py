import pytest

from lotwise import Bid, InputError, read_bids

HEAD = "% made up\ngoods 3\nbids 4\ndummy 2\n\n"
LINES = ["0\t5\t0\t3\t#", "1 6.5 1 4 #", "2\t7\t0\t2\t3\t4\t#", "3\t1e+01\t1\t#"]


@pytest.mark.parametrize("lines", [LINES, LINES[::-1]])
def test_bids_chained_by_dummies_are_one_bidders_and_dummies_are_not_lots(save, lines):
    book = read_bids(save(HEAD + "\r\n".join(lines)))
    assert [lot.name for lot in book.lots] == ["0", "1", "2"]
    assert book.bids == (
        Bid("bidder0", ("0",), 5),
        Bid("bidder0", ("0", "2"), 7),
        Bid("bidder0", ("1",), 6.5),
        Bid("bidder3", ("1",), 10),
    )
    assert book.warnings == ()


def test_every_bad_line_is_reported(save):
    with pytest.raises(InputError) as error:
        read_bids(save(HEAD + "0 5 0 #\n0 5 1 #\n1 x 0 #\n2 5 9 #\n3 5 -1 #\n4 5 1"))
    causes = ["used twice", "not a number", "beyond the 3 goods", "whole number", 'closing "#"']
    for line, (problem, cause) in enumerate(zip(error.value.problems, causes, strict=True), 7):
        assert problem.place == f"bids.csv line {line}"
        assert cause in problem.cause


def test_a_vast_count_of_goods_is_refused_before_any_is_made(save):
    with pytest.raises(InputError, match="more than 200,000 lots"):
        read_bids(save("goods 999999999999\nbids 1\n0 5 0 #"))
