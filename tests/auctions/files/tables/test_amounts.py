from decimal import Decimal

import pytest
from babel.numbers import format_currency, format_decimal
from hypothesis import given
from hypothesis import strategies as st

import lotwise


def read(save, *amounts, separator=";", **options):
    rows = [("bidder", "lots", "amount"), *((f"b{i}", "A", a) for i, a in enumerate(amounts))]
    text = "\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows)
    return lotwise.read_bids(save(text), **options)


def values(book):
    return [bid.amount for bid in book.bids]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("1.234,50", "1234.5"),
        ("1,234.50", "1234.5"),
        ("€1,200", "1200"),
        ("1.200 €", "1200"),
        ("1 234,5", "1234.5"),
        ("1\u202f234,50\xa0€", "1234.5"),
        ("CHF 1’200.-", "1200"),
        ("12,-", "12"),
        ("₹1,20,000", "120000"),
        ("Rs.500", "500"),
        ("kr. 99,95", "99.95"),
        ("R$ 1.000.000", "1000000"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        (".5", "0.5"),
        ("+7", "7"),
        ("'12", "12"),
        ("1,5E+03", "1500"),
        ("１２．５", "12.5"),
        ("١٢٫٥", "12.5"),
        ("0.01", "0.01"),
        ("1000000000000.01", "1000000000000.01"),
        ("26.21959357", "26.21959357"),
    ],
)
def test_an_amount_is_read_as_its_writer_meant(save, typed, meant):
    assert values(read(save, typed)) == [Decimal(meant)]


@given(
    st.integers(1, 10**14),
    st.sampled_from(["en_US", "de_DE", "fr_FR", "es_ES", "en_IN", "pt_BR", "sv_SE", "pl_PL"]),
    st.sampled_from([None, "EUR", "USD", "GBP"]),
)
def test_amounts_survive_each_locales_own_formatting(cents, locale, currency):
    amount = Decimal(cents) / 100
    if currency:
        text = format_currency(amount, currency, locale=locale)
    else:
        text = format_decimal(amount, "#,##0.00", locale=locale)
    assert values(lotwise.read_bids([("a", "A", text)])) == [amount]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        *((text, "negative") for text in ["-5", "−5", "(5)", "5-", "€-5"]),
        *((text, "not a number") for text in ["NaN", "inf", "1,2,3", "12 34", "5k", "5%", "10²"]),
        *((text, "not a number") for text in ["1_000", "12.03.2024", "1,234,56", "10-20", "€5$"]),
        ("", "missing"),
        ("1e16", "above the limit"),
        ("1e-21", "decimals"),
    ],
)
def test_what_is_not_an_amount_is_refused_with_the_cause(save, typed, cause):
    with pytest.raises(lotwise.InputError, match=f'row 2, column "amount": .*{cause}'):
        read(save, typed)


@pytest.mark.parametrize(
    ("typed", "separator", "as_point", "as_comma"),
    [("1,200", ",", "1200", "1.2"), ("1,200", ";", "1200", "1.2"), ("1.200", ";", "1.2", "1200")],
)
def test_an_ambiguous_amount_names_the_flag_that_settles_it(
    save, typed, separator, as_point, as_comma
):
    with pytest.raises(lotwise.InputError, match=f"ambiguous. Give --decimal point .* {as_point},"):
        read(save, typed, separator=separator)
    for mark, meant in (("point", as_point), ("comma", as_comma)):
        assert values(read(save, typed, separator=separator, decimal=mark)) == [Decimal(meant)]


@pytest.mark.parametrize(
    ("other", "meant"), [("3.5", "1200"), ("3,5", "1.2"), ("1,000,000", "1200")]
)
def test_the_rest_of_the_column_settles_an_ambiguous_amount(save, other, meant):
    assert values(read(save, "1,200", other))[0] == Decimal(meant)


@pytest.mark.parametrize("amounts", [("1,200", "3.5", "3,5"), ("€1,200", "€3,50"), ("$1.200",)])
def test_signs_that_point_both_ways_settle_nothing(save, amounts):
    with pytest.raises(lotwise.InputError, match=r"row 2.*ambiguous"):
        read(save, *amounts)


def test_a_point_in_a_comma_separated_file_is_decimal_and_the_reader_says_so(save):
    book = read(save, "1.125", separator=",")
    assert values(book) == [Decimal("1.125")]
    assert "--decimal comma" in book.warnings[0]


def test_two_currencies_are_refused_and_two_spellings_of_one_are_not(save):
    assert values(read(save, "€5", "6 EUR", "7")) == [5, 6, 7]
    with pytest.raises(lotwise.InputError, match=r"row 3.*one currency"):
        read(save, "€5", "$6")
