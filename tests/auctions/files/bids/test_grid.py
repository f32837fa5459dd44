import pytest

from lotwise import InputError, Lot
from tests.support.tables import LANES, book_of, shown


@pytest.mark.parametrize(
    ("grid", "lots"),
    [
        ("Lot,Al,Delta / L1,900,850 / L2,700,no bid", LANES),
        ("RFQ / Buyer:;Acme / Lane;Al;Delta / L1;900;850 / L2;700;- / Total;1600;850", LANES),
        (",Al,Delta / L1,900,850 / L2,700,", LANES),
        (",L1,L2 / Al,900,700 / Delta,850,", LANES),
        ("Carrier,L1,L2,Total,Email / Al,900,700,1600,a@b / Delta,850,N/A,850,", LANES),
        ("#,Lane,From,Miles,Current rate,Al,Delta,Min / 1,L1,Rome,80,990,900,850,850 / "
         "2,L2,Oslo,70,720,700,,700", LANES),
        ("Item,Ceiling,Al price,Delta price,Winner / L1,999,900,850,Delta / L2,999,700,,Al", None),
        ("Lane,Loads,Al,Delta / L1,10,90,85 / L2,7,100,", "lane,ceiling / L1,100 / L2,110"),
        ("Lane,Al,Delta / L1,90,85 / L2,100,", "lane,volume,ceiling / L1,10,100 / L2,7,110"),
        ("Item,Qty,Al unit price,Al total,Delta unit price,Delta total / L1,10,90,900,85,850 / "
         "L2,7,100,700,,", "item,total ceiling / L1,1000 / L2,1000"),
        ("Bidder,L1,L2,Status / Al,900,700,ok / Delta,850,0,ok / Cy,1,1,withdrawn", None),
        ("Lane,Miles,Al ($/mile),Delta ($/mile) / L1,10,90,85 / L2,7,100,",
         "lane,total ceiling / L1,1000 / L2,1000"),
        ("Lot,Al,Bidder: Delta,Average / L1,900,850,875 / L2,700,,700", None),
    ],
)  # fmt: skip
def test_only_the_bidders_of_a_grid_bid(grid, lots):
    assert shown(book_of(grid, lots).bids) == "Al L1 900, Al L2 700, Delta L1 850"


def test_a_grid_may_give_its_lots_terms():
    book = book_of("Lot,Supply,Reserve,Ann,Bob / A,2,5,9,8 / B,1,3,,")
    assert book.lots == (Lot("A", 2, 5), Lot("B", 1, 3))


@pytest.mark.parametrize(
    ("grid", "lots", "cause"),
    [
        (",Ann,Bob / X,8,7 / Y,5,6", None, 'first column "lot" or "bidder"'),
        ("Lot,Al,Bo / L1,0,850", LANES, 'row 2, column "Al": a 0 in a grid'),
        ("Lot,Al,Bo / L1,9oo,850", LANES, 'row 2, column "Al": "9oo" is not a number'),
        ("Lane,Pieces,Al,Bo / L1,12,900,850", LANES, '"Pieces" is far from the other prices'),
        ("Lane,Reefer loads,Al,Bo / L1,800,900,850", LANES, '"Reefer loads" may be a bidder'),
        ("Lane,Contract rate,Al,Bo / L1,800,900,850", LANES, '"Contract rate" may be a bidder'),
        ("Lot,Ann,Bob,Max / A,8,7,9", None, "Bidder: Max"),
        ("Lot,Supplier A,Supplier B / A,8,7", None, "--procurement"),
        ("Supplier,A,B / Al,8,7", None, "--procurement"),
        ("Lot,Qty,Ann,Bob / A,3,8,7", None, 'beside "Qty"'),
        ("Lot,Paddle,Hammer / A,101,300 / A,102,320", None, '"A" stands twice'),
        ("Bidder,A,B,Budget / ann,10,20,25", None, "looks like a rule"),
        ("Bidder,A,B,Pledge / ann,1,0,25 / bob,1,1,90", None, "seems to count units"),
    ],
)
def test_a_grid_that_is_open_to_doubt_is_refused(grid, lots, cause):
    with pytest.raises(InputError, match=cause):
        book_of(grid, lots)


def test_free_is_an_ask_of_nothing():
    assert shown(book_of("Lot,Al,Bo / L1,free,850", LANES).bids) == "Al L1 0, Bo L1 850"
