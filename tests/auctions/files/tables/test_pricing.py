import json
from decimal import Decimal

import openpyxl
import pytest
from babel.numbers import format_currency
from typer.testing import CliRunner

import lotwise
from auctions.files.tables.amounts import AmountReader
from auctions.files.tables.currencies import could_mean
from lotwise import InputError
from lotwise.cli import app
from tests.support.forgery import audited, recorded
from tests.support.paths import FAULTS

YEN = FAULTS / "yen.csv"


def table(*amounts, heading="amount", separator=";"):
    rows = [("bidder", "lots", heading), *((f"b{i}", "A", a) for i, a in enumerate(amounts))]
    return "\n".join(separator.join(row) for row in rows)


def test_core_prices_in_yen_are_whole_and_their_record_is_sound():
    prices = [winner.price for winner in lotwise.clear(YEN, mechanism="core").winners]
    assert sorted(map(str, prices)) in (["499", "501"], ["500", "500"])
    assert audited(recorded(YEN, mechanism="core")[0]).sound


@pytest.mark.parametrize(("name", "shown"), [("yen", "#,##0"), ("dinars", "#,##0.000")])
def test_exports_show_the_currencys_decimals(tmp_path, name, shown):
    outcome = lotwise.clear(FAULTS / f"{name}.csv", mechanism="pay-as-bid")
    for suffix in ("csv", "xlsx"):
        lotwise.write_outcome(outcome, tmp_path / f"out.{suffix}")
    assert (tmp_path / "out.csv").read_text().split()[-1] in ("c,B,600,600", "bob,A,2.500,2.500")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Winners"]["D2"].number_format == shown


@pytest.mark.parametrize(
    ("text", "currency", "decimals", "first"),
    [
        (table("１，０００円", "￥６００"), "JPY", 0, "1000"),
        (table("￥1,000", "600"), "¥", 0, "1000"),
        (table("¥10.50", "¥6"), "¥", 2, "10.5"),
        (table("¥10.00", "¥6.00"), "¥", 2, "10"),
        (table("10元"), "元", 2, "10"),
        (table("5,000원", "￦600", "7 won"), "KRW", 0, "5000"),
        (table("1,200", heading="Price (JPY)"), "JPY", 0, "1200"),
        (table("12", heading="bid_krw"), "KRW", 0, "12"),
        (table("12", heading="Amount in ISK"), "ISK", 0, "12"),
        (table("12", heading="Price (円)"), "JPY", 0, "12"),
        (table("12", heading="Price (TRY)"), "TRY", 2, "12"),
        (table("12;JPY", "3;yen", heading="amount;Currency"), "JPY", 0, "12"),
        (table("2.500", heading="Price [BHD]"), "BHD", 3, "2.5"),
        (table("KD 2.500", "1,250.750 KWD"), "KWD", 3, "2.5"),
        (table("2,500 DT", "1 250,750 DT"), "TND", 3, "2.5"),
        (table("2.500 KWD", "3 KWD", separator=","), "KWD", 3, "2.5"),
        (table("€0.125"), "EUR", 3, "0.125"),
        (table("100.5 JPY"), "JPY", 2, "100.5"),
        (table("$5"), "$", 2, "5"),
        (table("12", heading="Price (JPY million)"), "", 2, "12"),
        (table("12", heading="Price (all in)"), "", 2, "12"),
        (table("12", heading="Price (per sq ft)"), "", 2, "12"),
        (table("12", heading="Price (LTL)"), "", 2, "12"),
        (table("12;¥5", heading="amount;notes"), "", 2, "12"),
        ('{"currency": "JPY", "bids": [["a", "A", 12]]}', "JPY", 0, "12"),
    ],
)
def test_the_currency_and_its_unit_are_taken_from_the_file(save, text, currency, decimals, first):
    book = lotwise.read_bids(save(text))
    assert (book.currency, book.unit.decimals) == (currency, decimals)
    assert book.bids[0].amount == Decimal(first)
    assert any("Prices are" in sentence for sentence in book.reading) == bool(currency)


@pytest.mark.parametrize(
    "amounts", [("2,500 KWD",), ("2.500 KWD", "900 KWD"), ("2.500 KWD", "1,5 KWD")]
)
def test_dinars_that_could_be_thousands_are_refused(save, amounts):
    with pytest.raises(InputError, match=r"row 2.*ambiguous"):
        lotwise.read_bids(save(table(*amounts)))


def test_a_given_currency_settles_the_unit():
    rows = [("a", "A+B", 1000), ("b", "A", 601), ("c", "B", 600)]
    for bids in (rows, lotwise.read_bids(rows)):
        outcome = lotwise.clear(bids, mechanism="core", currency="krw")
        assert (outcome.book.unit.decimals, outcome.revenue) == (0, 1000)
    assert lotwise.read_bids(YEN, currency="CNY").unit.decimals == 2
    with pytest.raises(InputError, match="not a currency's code"):
        lotwise.read_bids(rows, currency="$")


@pytest.mark.parametrize(
    ("bids", "lots", "currency"),
    [
        (table("£5"), None, "CHF"),
        (table("5 USD"), None, "CAD"),
        (table("5円"), None, "CNY"),
        (table("5", heading="Price (GBP)"), None, "CHF"),
        (table("£5", heading="Price (CHF)"), None, None),
        (table("£5;CHF", heading="amount;currency"), None, None),
        (table("£5 CHF"), None, None),
        (table("$5", "C$6"), None, None),
        (table("£5"), "lot,reserve\nA,€1", None),
        (table("$5", "6 USD"), "lot,reserve\nA,1 CAD", None),
        (table("kr 5"), "lot,reserve\nA,$1", None),
        (table("5", heading="Bid (USD)"), "lot,Reserve (EUR)\nA,1", None),
    ],
)
def test_currencies_that_contradict_each_other_are_refused(save, bids, lots, currency):
    with pytest.raises(InputError, match="currenc"):
        lotwise.read_bids(save(bids), lots and save(lots, "lots.csv"), currency=currency)


@pytest.mark.parametrize(
    ("code", "honest", "others"),
    [
        ("CHF", "Fr. SFr. chf", "£ $ € ¥ kr zł ₹"),
        ("CAD", "$ C$ CA$ $CA CAD$", "US$ USD A$ R$ £ Fr."),
        ("SEK", "kr kr.", "$ NOK zł"),
        ("INR", "₹ Rs Rs.", "₩ $"),
        ("JPY", "¥ ￥ 円 JP¥", "元 CN¥ ₩"),
        ("CNY", "¥ ￥ 元 RMB", "円"),
        ("EGP", "£ E£", "GBP $"),
        ("BRL", "R$ $", "C$"),
    ],
)
def test_a_mark_means_only_the_currencies_that_are_written_so(code, honest, others):
    marks = f"{honest} {others}".split()
    assert [mark for mark in marks if could_mean(mark, code)] == honest.split()


AT_HOME = (
    "ja_JP:JPY ko_KR:KRW zh_CN:CNY de_CH:CHF pl_PL:PLN cs_CZ:CZK hu_HU:HUF da_DK:DKK tr_TR:TRY "
    "es_MX:MXN es_CL:CLP vi_VN:VND uk_UA:UAH en_NG:NGN fr_TN:TND en_US:KWD"
)


@pytest.mark.parametrize("pair", AT_HOME.split())
def test_a_countrys_own_way_of_writing_its_money_is_read(pair):
    locale, code = pair.split(":")
    text = format_currency(1234567, code, locale=locale)
    assert AmountReader([text], None, ";", code)(text) == 1234567


def test_compare_and_review_begin_with_how_the_file_was_read(save):
    winners = save("bidder,lots,price\nb,A,500\nc,B,500", "winners.csv")
    bids = save("bidder,lots,amount\na,A+B,1000\nb,A,601\nc,B,600")
    reading = list(lotwise.read_bids(bids, currency="JPY").reading)
    for command in (["compare", str(bids)], ["review", str(bids), str(winners)]):
        found = json.loads(CliRunner().invoke(app, [*command, "--currency=JPY", "--json"]).stdout)
        assert (next(iter(found)), found["reading"][: len(reading)]) == ("reading", reading)
        shown = CliRunner().invoke(app, [*command, "--currency=JPY"]).stdout
        assert " ".join(shown.split()).startswith(reading[0])
        assert "1,000.00" not in shown
