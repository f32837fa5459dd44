import pytest

from auctions.files.bids.winner_table import Award, read_awards
from auctions.files.findings import Findings
from lotwise import InputError, Lot
from tests.support.tables import LANES, book_of, file_of, shown

FOUR = "lot,supply / A,4 / B,1"


def with_column(heading, first, second):
    return f"bidder,lot,amount,{heading} / ann,A,100,{first} / bob,A,80,{second}"


@pytest.mark.parametrize(
    "column",
    [
        ("Bid status", "Cancelled", "Submitted"),
        ("Withdrawn (Y/N)", "Y", ""),
        ("withdrawn_at", "2026-01-02 10:00", ""),
        ("isValid", "FALSE", "TRUE"),
        ("Not eligible", "1", "0"),
        ("Conflict of interest", "x", "none"),
    ],
)
def test_a_row_that_a_column_rules_out_is_left_out(column):
    book = book_of(with_column(*column))
    assert shown(book.bids) == "bob A 80"
    assert "1 row ruled out" in book.reading[2]


@pytest.mark.parametrize(
    "column",
    [
        ("status", "pending", "active"),
        ("valid", "", "yes"),
        ("conflicts with", "bob", ""),
        ("Credit approved", "no", "yes"),
        ("notes", "Withdrawn by phone", ""),
        ("notes", "only if B wins", ""),
        ("budget", "50", "500"),
        ("max wins", "0", "1"),
        ("Minimum quantity", "5", ""),
        ("must win", "", "yes"),
        ("discount", "5%", ""),
        ("side", "sell", "buy"),
        ("lot 2", "B", ""),
        ("reserve", "10", "20"),
    ],
)
def test_a_rule_that_would_not_be_kept_is_refused(column):
    with pytest.raises(InputError, match=column[0]):
        book_of(with_column(*column))


@pytest.mark.parametrize(
    "column",
    [
        ("VAT included", "no", "yes"),
        ("Valid until", "2026-01-01", "2027-01-01"),
        ("Payment status", "due", "paid"),
        ("status", "won", "outbid"),
        ("Max speed", "1", "2"),
        ("budget", "100", "500"),
        ("max wins", "1", "1"),
        ("must win", "no", "no"),
        ("description", "Cancelled stamps", ""),
        ("volume", "75 cl", "75 cl"),
        ("cost", "5", "6"),
        ("id", "7", "7"),
    ],
)
def test_a_harmless_column_changes_nothing(column):
    assert shown(book_of(with_column(*column)).bids) == "ann A 100, bob A 80"


def test_a_reserve_beside_the_bids_is_the_lots():
    assert book_of(with_column("Minimum bid", 90, 90)).lots == (Lot("A", 1, 90),)


def test_a_withdrawn_lot_has_no_supply():
    book = book_of("bidder,lot,bid / ann,A,5", "lot,status / A,withdrawn / B,open")
    assert book.lots == (Lot("A", 0), Lot("B"))


@pytest.mark.parametrize(
    ("bids", "lots", "expected"),
    [
        ("carrier,slot,bid / Air,A,5", None, "Air A 5"),
        ("vendor,stall,offer / Pies,A,5", None, "Pies A 5"),
        ("Supplier ID,Supplier name,Lane,Cost / 7,Al,L1,5", LANES, "Al L1 5"),
        ("buyer,supplier,lot,price / Us,Al,L1,5", LANES, "Al L1 5"),
        ("bidder,Parcel,Shed,bid / ann,1,0,5 / bob,0,1,4", None, "ann Parcel 5, bob Shed 4"),
        ("bidder,A,void,bid / ann,1,1,5 / bob,1,0,4", None, "bob A 4"),
        ("bid id,bidder,item,bid amount / 1,ann,A,9 / 1,,B,", None, "ann A+B 9"),
        ("Bid #,bidder,item,amount / 1,ann,A, / 1,ann,B,9 / 1,bob,A,4", None, "ann A+B 9, bob A 4"),
        ("bidder,package,item,amount / ann,P,A,9 / ann,P,B,9", None, "ann A+B 9"),
        ("id,name,item,amount / 1,ann,A,9 / 1,ann,B,8", None, "ann A 9, ann B 8"),
        ("bidder,package id,lot,qty,unit price / ann,1,A,2,5 / ann,1,B,1,3", FOUR, "ann 2×A+B 13"),
        (
            "bidder,A,B,Total units,bid / ann,2,1,3,9",
            "Band,Lots available / A,4 / B,1",
            "ann 2×A+B 9",
        ),
        ("bidder,lot,quantity,amount / ann,A,3,10", FOUR, "ann 3×A 10"),
        ("bidder,lot,qty,price,total / ann,A,3,10,30", FOUR, "ann 3×A 30"),
        ("bidder,lots,price per unit / ann,2×A,10", FOUR, "ann 2×A 20"),
        ("bidder,lots,count,amount / ann,A+B,2,10", FOUR, "ann A+B 10"),
        ("bidder,tract,bid per acre / ann,S+T,9", "tract,acres / S,40 / T,60", "ann S+T 900"),
        ("supplier,item,unit price / Al,P,9.5", "item,qty,ceiling / P,50000,10", "Al P 475000"),
        ("supplier,lot,price / Al,P,95", "lot,volume,ceiling / P,20,100", "Al P 95"),
        ("supplier,lot,ask / Al,L1,5 / Al,L1,0 / Bo,L1,N/A", LANES, "Al L1 0"),
        ("supplier,lot,ask,note / Al,L1,0,no bid / Bo,L1,5,", LANES, "Bo L1 5"),
    ],
)
def test_a_list_is_read_as_it_was_meant(bids, lots, expected):
    assert shown(book_of(bids, lots).bids) == expected


@pytest.mark.parametrize(
    ("bids", "lots", "cause"),
    [
        ("Contractor,lot,bid / Al,A,5", None, "--procurement"),
        ("Carrier,Lane,Bid / Al,A,5", None, "--procurement"),
        ("company,lot,Quoted price / Al,A,5", None, "--procurement"),
        ("buyer,lot,bid / ann,L1,5", LANES, "speaks of buyers"),
        ("bid id,bidder,item,amount / 1,ann,A,9 / 1,ann,B,8", None, "prices of their own"),
        ("id,name,item,amount / 1,ann,A,9 / 1,ann,B,9", None, "If they are one bid"),
        ("bid id,bidder,lot,amount,void / 1,a,A,9,x / 1,a,B,9,", None, "Mark both alike"),
        ("bidder,lot,amount,status / a,A,9,placed / a,A,9,withdrawn", None, "Mark both alike"),
        ("bid id,bidder,item,amount / 1,ann,A,9 / 1,Ann.,B,9", None, "Spell them alike"),
        ("carrier,lane,rate / Al,L,9", 'lane,loads,ceiling / L,"1,200",10', "is ambiguous"),
        ("bidder,lot,qty,price / ann,A,3,10", FOUR, '"unit price" or "total"'),
        ("bidder,lot,qty,amount / ann,A,5,10", FOUR, "its supply is 4"),
        ("bidder,lot,qty,amount / ann,A,1.5,10", FOUR, "not a whole number"),
        ("bidder,lots,qty,amount / ann,A+B,3,10", FOUR, "of each lot, or of all"),
        ("carrier,lane,loads,rate / Al,L1,,5 / Al,L2,2,900", LANES, "has no volume"),
        ("carrier,lane,loads,rate per mile / Al,L1,9,2", LANES, "whether to multiply"),
        ("bidder,lot,amount,note / ann,A,,100 / bob,A,5,", None, "move that here"),
        ("bidder,lot,amount / ann,A 100 / bob,A,5", None, "amount is missing"),
        ("bidder,lot,bid / ann,A,5", "lot,max per bidder / A,1", "looks like a rule"),
        ("bidder,lot,bid / ann,A,5", "lot,max price / A,9", "--procurement"),
    ],
)
def test_a_list_that_is_open_to_doubt_is_refused(bids, lots, cause):
    with pytest.raises(InputError, match=cause):
        book_of(bids, lots)


@pytest.mark.parametrize(
    ("heading", "given", "whole"),
    [
        ("ceiling", 10, 1000),
        ("ceiling", 1000, 1000),
        ("total ceiling", 10, 10),
        ("ceiling per load", 1000, 100_000),
    ],
)
def test_a_ceiling_is_put_on_the_footing_of_the_bids(heading, given, whole):
    book = book_of("carrier,lane,volume,rate / Al,L,100,9", f"lane,{heading} / L,{given}")
    assert (book.bids[0].amount, book.lots) == (900, (Lot("L", 1, whole),))


def test_a_reserve_per_acre_holds_against_whole_amounts():
    book = book_of("bidder,tract,amount / ann,T,900", "tract,acres,km,reserve per acre / T,40,3,5")
    assert book.lots == (Lot("T", 1, 200),)
    assert book.reading[-1] == 'Left out: the column "km" of the lots.'


def test_a_ceiling_that_fits_either_footing_is_refused():
    with pytest.raises(InputError, match='"ceiling per unit" or "total ceiling"'):
        book_of("carrier,lane,volume,rate / Al,L,3,9", "lane,ceiling / L,30")


def test_an_ask_of_zero_is_pointed_out():
    assert "for nothing (row 2)" in book_of("supplier,lot,ask / Al,L1,0", LANES).reading[-2]


@pytest.mark.parametrize("pair", [("Acme Inc", "Acme Inc."), ("A.B.", "AB"), ("O’Neil", "O'Neil")])
def test_names_that_differ_only_in_punctuation_get_a_warning(pair):
    book = book_of("bidder,lot,bid / {0},{0},5 / {1},{1},6".format(*pair))
    assert [f"different {what}" in " ".join(book.warnings) for what in ("bidders", "lots")] == [
        1,
        1,
    ]


def test_a_table_of_winners_may_list_the_losers_too():
    book = book_of("bidder,lot,bid / ann,A,5 / bob,A,4")
    winners = file_of("bidder,lot,price,status,budget / ann,A,5,paid,1 / bob,A,4,outbid,1")
    assert read_awards(winners, book, None, Findings()) == [Award("ann", ("A",), 5)]
