from decimal import Decimal

import pytest

from auctions.files import limits
from auctions.files.tenders.reader import read_tender
from mechanisms.model.errors import InputError
from mechanisms.model.limits import Bound, Limit, Scope
from mechanisms.model.tender import Discount, Package
from tests.support.tender_files import CLEAN, LOTS, QUOTES, shown, tender_of

GRID = "L1,900,850.50 / L2,700,no bid / L3,-,1200"
DISCOUNTS = "supplier,lots,at_least,percent"
RULES = "scenario,rule,measure,suppliers,lots,at_least,at_most,penalty,adjust"


@pytest.mark.parametrize(
    "quotes",
    [
        QUOTES,
        QUOTES.replace("supplier,lot,price", "Carrier name,Lane ID,Rate per load"),
        QUOTES.replace(",", ";").replace(".", ","),
        f"Round 2 / Buyer:,Acme /  / {QUOTES} / Total,,3650.50 / Prices exclude VAT",
        f"{QUOTES} / Alpha,L3,N/A / Beta,L2, / Beta,L1,850.5",
        QUOTES.replace("Alpha,L2", "ALPHA ,l2"),
        "lot,supplier,unit price,total,quantity / L1,Alpha,900,9000,10 / L2,Alpha,700,14000,20 / "
        "L1,Beta,850.5,8505,10 / L3,Beta,1200,36000,30",
        f"{QUOTES.replace('price', 'price,status')} / Gamma,L1,1,withdrawn",
        f"lot,Alpha,Beta / {GRID}",
        f",Alpha,Beta / {GRID}",
        f"Lane \\ Carrier,Alpha (EUR),Beta (EUR) / {GRID}",
        f"Lane,Alpha rate,Beta rate / {GRID}",
        f"Lane,Alpha,Beta / ,per load,per load / North,Alpha,Beta / {GRID} / Notes,fast,",
        f"Lane,Supplier: Alpha,Beta / ,EUR,EUR / North / {GRID} / Total,1600,2050.5",
        f"Rates 2027 / Lane,Carriers, / ,Alpha,Beta / {GRID}",
        f"Lane,Rate per load, / ,Alpha,Beta / {GRID}",
        f",Alpha,Beta / Lane,Price,Price / {GRID} / Min,700,850.50",
        'lot,Alpha,Beta / L1," € 900.00 ",€850.50 / L2,€700," € -   " / L3,,"€1,200.00"',
        "No,Lane,Origin,Volume,Current rate,Should cost,Alpha,Beta,Lowest,Average,Min,Winner / "
        "1,L1,Oslo,10,910,800,900,850.5,850.5,875.25,850.5,Beta / "
        "2,L2,Rome,20,710,650,700,,700,700,700,Alpha / "
        "3,L3,Bern,30,990,900,,1200,1200,1200,1200,Beta",
        "supplier,L1,L2,L3 / Alpha,900,700, / Beta,850.5,no bid,1200",
        ",L1,L2,L3,Total / Volume,10,20,30,60 / Alpha,900,700,,1600 / Beta,850.5,,1200,2050.5 / "
        "Lowest,850.5,700,1200,",
        "Carrier,Country,Approved,L1,L2,L3 / Alpha,DE,yes,900,700, / Beta,FR,yes,850.5,,1200 / "
        "Gamma,FR,no,1,1,1",
    ],
)
def test_quotes_as_buyers_lay_them_out_are_the_same_quotes(quotes):
    assert shown(tender_of(quotes=quotes).quotes) == CLEAN


@pytest.mark.parametrize(
    "header",
    [
        ",Alpha,,Beta, / Lane,Price,Capacity,Price,Capacity",
        "Lane,Alpha,,Beta, / ,Rate,Max loads,Rate,Max loads",
        "Lane,Alpha price,Alpha capacity,Beta price,Beta capacity",
    ],
)
def test_a_grid_may_give_a_capacity_beside_each_price(header):
    tender = tender_of(quotes=f"{header} / L1,900,4,850, / L2,,,700,5")
    assert shown(tender.quotes) == "Alpha L1 900 x4, Beta L1 850, Beta L2 700 x5"


@pytest.mark.parametrize(
    "lots",
    [
        "Lanes /  / Lane,Annual volume / L1,10 / L2,20 / L3,30 / Total,60",
        "Lane ID,Lane name,Loads / L1,a,10 / L2,b,20 / Total North,,30 / L3,c,30 / ,,60",
        "Item,Qty / North / L1,10 / L2,20.0 / South / L3,30 / All figures are estimates.",
    ],
)
def test_titles_totals_and_notes_are_no_lots(lots):
    assert tender_of(lots).lots == tender_of().lots


def test_a_grid_with_quantities_needs_no_table_of_lots():
    tender = tender_of(
        None, "Lane,Volume,Baseline,Alpha,Beta / L1,10,950,900,850 / Total,10,,900,850"
    )
    assert [(lot.name, lot.supply, lot.baseline) for lot in tender.lots] == [("L1", 10, 950)]
    assert shown(tender.quotes) == "Alpha L1 900, Beta L1 850"


def test_numbers_may_name_lots_and_group_their_thousands():
    tender = tender_of('lot,quantity / 1,"1,200" / 2,5', "supplier,1,2 / Alpha,9,8 / Beta,7,")
    assert [lot.supply for lot in tender.lots] == [1200, 5]
    assert shown(tender.quotes) == "Alpha 1 9, Alpha 2 8, Beta 1 7"


def test_packages_discounts_and_rules_pick_their_lots_and_suppliers():
    tender = tender_of(
        packages="supplier,lots,ask / Alpha,L1 + L2,20000 / Alpha,L2+L1,21000",
        discounts=f"{DISCOUNTS} / Alpha,region=north,2,4% / Beta,,2,2.5 / Beta,L3,1,0.5%",
        suppliers="supplier,size / Alpha,small / Beta,large",
        rules=f"{RULES} / Plain / Lean,Few,carriers,,,,1,50 / lean,Local,,size=small,,,,,-5%",
    )
    assert tender.packages == (Package("Alpha", ("L1", "L2"), 20000),)
    assert tender.discounts == (
        Discount("Alpha", ("L1", "L2"), 2, 4),
        Discount("Beta", (), 2, Decimal("2.5")),
        Discount("Beta", ("L3",), 1, Decimal("0.5")),
    )
    assert list(tender.scenarios) == ["Plain", "Lean"]
    assert tender.scenarios["Lean"] == (
        Limit("Few", "winners", at_most=Bound(1), scenario="Lean", penalty=50),
        Limit("Local", "spend", Scope(names=("small",), column="size"), scenario="Lean", adjust=-5),
    )


def test_a_supplier_who_is_ruled_out_wins_nothing():
    tender = tender_of(suppliers="supplier,approved / Alpha,yes / Beta,no")
    assert tender.suppliers == ("Alpha",)
    assert '"Beta" is ruled out' in tender.warnings[0]


def test_the_currency_gives_the_unit():
    tender = tender_of(quotes=QUOTES.replace("price", "price (JPY)"))
    assert (tender.currency, tender.unit.decimals) == ("JPY", 0)


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"quotes": f"{QUOTES} / Beta,L2,0"}, "quotes.csv row 6: a price of 0"),
        ({"quotes": f"{QUOTES} / Alpha,L1,900"}, "row 6: a quote that is repeated counts once"),
        ({"quotes": f"{QUOTES} / beta,L2,5"}, '"beta" was read as "Beta"'),
        ({"quotes": f"{QUOTES} / Beta,L2,0.30000000000000004"}, "rounded to 6 decimals"),
        ({"quotes": "supplier,lot,price,fuel / Alpha,L1,9,2"}, 'ignored the column(s) "fuel"'),
        ({"quotes": f"lot,Alpha,Target / {GRID}"}, 'took no quotes from "Target"'),
        ({"quotes": f"lot,Alpha,Parcel / {GRID}"}, 'took no quotes from "Parcel"'),
        ({"lots": "lot,ceiling / L1,0 / L2,5 / L3,"}, 'row 2, column "ceiling": 0 was read as no'),
        ({"lots": LOTS.replace("20", "0")}, 'are not bought: "L2"'),
        ({"lots": LOTS.replace("20", "")}, 'a blank quantity is 1: "L2"'),
        ({"lots": "lot,pallets / L1,4 / L2,5 / L3,6"}, 'If "pallets" gives it'),
        ({"lots": f"{LOTS} / l1,5"}, "count as different lots"),
        ({"lots": f"{LOTS} / L4,5,North."}, 'different values of "region"'),
        ({"discounts": f"{DISCOUNTS} / Alpha,,1,5 / Total,,1,5"}, "row 3: skipped the row of"),
        ({"lots": "lot,qty,budget / L1,4,9 / L2,5, / L3,6,"}, '"budget" bounds no price'),
        ({"suppliers": "supplier / Alpha"}, 'offers count all the same: "Beta"'),
        ({"packages": "supplier,lots,ask / Alpha,L1+L2,1500"}, "row 2: an ask is for the whole"),
        ({"packages": "supplier,lots,ask / Alpah,L1+L2,1500"}, 'not taken to be "Alpha"'),
        ({"discounts": f"{DISCOUNTS} / Alpha,,3,5"}, "row 2: this discount can never be reached"),
        ({"discounts": f"{DISCOUNTS} / Alpha,,2,5 / Alpha,L1,1,3"}, 'lot "L1", and add up'),
        ({"discounts": f"{DISCOUNTS} / Alpha,,1,5 / Alpha,,2,3"}, "row 3: of this tier"),
    ],
)
def test_what_may_not_be_meant_is_pointed_out(tables, warning):
    assert not tender_of().warnings
    assert warning in " ".join(tender_of(**tables).warnings)


@pytest.mark.parametrize(
    ("tables", "refusal"),
    [
        ({"quotes": f"{QUOTES} / Alpha,L1,901"}, 'row 6, column "price": "Alpha" answers for lot'),
        ({"quotes": f"{QUOTES} / Alpha,L11,5"}, 'column "lot": "L11" is not among the lots. Did'),
        ({"quotes": f"{QUOTES} / ,L3,5"}, 'row 6, column "supplier": the name is missing'),
        ({"quotes": f"{QUOTES} / Alpha;L3;5"}, 'row 6, column "lot": the name is missing'),
        ({"quotes": f"{QUOTES} / Alpha,L3,1,200"}, '"200" stands after the last column'),
        ({"quotes": f"{QUOTES} / Alpha,L3,0.1234567"}, "more than 6 decimals"),
        ({"quotes": f"{QUOTES} / Alpha,L3,€5 / Beta,L2,$5"}, 'row 7, column "price": "$5" is in $'),
        ({"quotes": "supplier,lot,price,currency / A,L1,5,EUR / B,L1,5,USD"}, '"USD" is not "EUR"'),
        ({"quotes": QUOTES.partition(" / ")[2]}, "has no header above it"),
        ({"quotes": QUOTES.replace("price", "total price")}, "for a lot's whole quantity"),
        ({"quotes": QUOTES.replace("price", "rate per km")}, "this is per km"),
        ({"quotes": QUOTES.replace("price", "pirce")}, 'no column is named "price"'),
        ({"quotes": "supplier,lot,price,capcity / A,L1,5,2"}, 'Did you mean "capacity"?'),
        ({"quotes": "supplier,lot,price,volume / A,L1,5,2"}, 'head it "capacity"'),
        ({"quotes": "supplier,lot,price,min quantity / A,L1,5,2"}, "looks like a rule"),
        ({"quotes": "supplier,lot,price,capacity / A,L1,5,2.5"}, "not a whole number"),
        ({"quotes": "lane,carrier,rate,Alpha,Beta / L1,Old,5,4,3"}, "may be suppliers' prices"),
        ({"quotes": "supplier,lot,price"}, "there are no quotes"),
        ({"quotes": "lot,Alpha,Beta / L1,0,5"}, 'row 2, column "Alpha": 0 could mean no bid'),
        ({"quotes": "lot,Alpha,Beta / L1,4,5 / L2,4,tbc"}, 'row 3, column "Beta": "tbc" is not'),
        ({"quotes": "supplier,L1,L2 / A,4,5 / B,4,tbc"}, 'row 3, column "L2": "tbc" is not'),
        ({"quotes": "supplier,L1,L22 / A,4,5"}, 'column "L22": "L22" is not among the lots'),
        ({"quotes": "supplier,L1,Capacity / A,4,5"}, '"Capacity" looks like a rule'),
        ({"quotes": f"lot,Alpha,Beta / {GRID} / Discount,5%,"}, '"Discount" looks like a rule'),
        ({"quotes": f"lot,Alpha,Beta / {GRID} / L1,1,1"}, 'row 5, column "Alpha": "Alpha" answers'),
        ({"quotes": f"lot,Alpha,Alpha / {GRID}"}, '"Alpha" stands twice'),
        ({"quotes": f"lot,Alpha (EUR),Beta (USD) / {GRID}"}, '"USD" is not "EUR"'),
        ({"quotes": f"lot,Alpha,Beta / Currency,EUR,USD / {GRID}"}, '"USD" is not "EUR"'),
        ({"quotes": f"lot,Alpha,Best Freight / {GRID}"}, 'write "Supplier: Best Freight"'),
        ({"quotes": f"lot,Alpha, , Beta / {GRID}"}, '"column 3" may be a supplier'),
        ({"quotes": f"lot,Rate per km, / ,Alpha,Beta / {GRID}"}, "this is per km"),
        ({"quotes": "lot,Volume,Alpha / L1,11,5"}, 'row 2, column "Volume": "11" is not the quant'),
        ({"quotes": "lot,A,B,Rev / L1,90,95,1 / L2,70,75,2 / L3,80,85,1"}, '"Rev" is far from'),
        ({"quotes": "L1,L2 / 900,700 / 850,"}, "expected a header such as"),
        ({"quotes": "Lane,A,B / L1,9,8 / South,B,A / L3,7,6"}, 'row 3: "B" may change what'),
        ({"quotes": f"Lane,A,B / ,per km,per km / {GRID}"}, '"per km" may change what'),
        ({"quotes": f"Lane,A,B / {GRID} / Note,,withdrawn"}, '"withdrawn" looks like a rule'),
        ({"quotes": f"Lane,Alpha,Alpha (old) / {GRID}"}, '"Alpha (old)" may be a supplier'),
        ({"quotes": QUOTES.replace("price", "price (EUR '000)")}, "in thousands"),
        ({"quotes": GRID}, "has no header above it"),
        ({"lots": f"{LOTS} / L1,5"}, 'row 5, column "lot": lot "L1" is listed in row 2 too'),
        ({"lots": f"{LOTS} / Total,61"}, "row 5: this looks like a row of totals"),
        ({"lots": LOTS.replace("quantity", "quantiy")}, 'Did you mean "quantity"?'),
        ({"lots": LOTS.replace("20", "2.000")}, '"2.000" could be 2 or 2000'),
        ({"lots": "lot,quantity,total ceiling / L1,5,9"}, "for a lot's whole quantity"),
        ({"lots": "lot,max suppliers / L1,2"}, "looks like a rule"),
        ({"lots": "lot,ceiling (GBP) / L1,5", "quotes": "lot,A / L1,€4"}, "is not in GBP"),
        ({"lots": None}, 'no sheet, file or table named "lots"'),
        ({"quotes": None}, 'no sheet, file or table named "quotes"'),
        ({"packages": "supplier,lots,ask / A,L1+L1,5"}, "a lot is named twice"),
        ({"packages": "supplier,lots,ask / A,,5"}, 'column "lots": name the lots'),
        ({"packages": "supplier,package,lot,ask / A,P1,L1,5 / A,P1,L2,5"}, '"P1" takes several'),
        ({"packages": "supplier,lots,unit price / A,L1+L2,5"}, "an ask is one total"),
        ({"packages": "Alpha,L1+L2,5"}, "no column is named"),
        ({"discounts": f"{DISCOUNTS} / Alpha,,1,0.05"}, '"0.05" could be 0.05% or 5%'),
        ({"discounts": f"{DISCOUNTS} / Alpha,,0,5"}, 'column "at_least": say how many'),
        ({"discounts": f"{DISCOUNTS} / Alpah,,1,5"}, 'Did you mean "Alpha"?'),
        ({"discounts": f"{DISCOUNTS} / Alpha,,1,60 / Alpha,L1,1,41"}, 'over 100% off lot "L1"'),
        ({"discounts": f"{DISCOUNTS},min spend / Alpha,,1,5,900"}, '"min spend" would not be'),
        ({"suppliers": "supplier,capacity / Alpha,5"}, "looks like a rule"),
        ({"rules": f"{RULES} / ,R,units,Alhpa,,,5"}, '"Alhpa" is not among the suppliers'),
        ({"rules": f"{RULES} / ,R,,Alpha,,,,,-100%"}, "Keep it above -100%"),
        ({"rules": f"{RULES} / ,R,,Alpha,,,,,0.05"}, "could be 0.05% or 5%"),
        ({"rules": f"{RULES} / Total,,,,,,,,-5"}, "the measure is missing"),
        ({"rules": f"{RULES} / ,R,,Alpha,,,,5,2"}, "a penalty needs"),
    ],
)
def test_what_could_change_the_award_is_refused_with_its_place(tables, refusal):
    with pytest.raises(InputError) as error:
        tender_of(**tables)
    assert refusal in str(error.value)


def test_all_the_tables_faults_come_at_once():
    with pytest.raises(InputError) as error:
        tender_of(
            f"{LOTS} / L4,many",
            f"{QUOTES} / Beta,L9,x",
            packages="who,what / a,b",
            discounts=f"{DISCOUNTS} / Alpha,,1,200",
            rules="measure,at_most / speed,1",
        )
    assert sorted(problem.place for problem in error.value.problems) == [
        'discounts.csv row 2, column "percent"',
        'lots.csv row 5, column "quantity"',
        "packages.csv",
        'quotes.csv row 6, column "lot"',
        'quotes.csv row 6, column "price"',
        'rules.csv row 2, column "measure"',
    ]


@pytest.mark.parametrize("quotes", [QUOTES, f"lot,Alpha,Beta / {GRID}"])
def test_quotes_past_the_limit_are_refused(quotes, monkeypatch):
    monkeypatch.setattr(limits, "QUOTES", 3)
    with pytest.raises(InputError, match="more than 3 quotes"):
        tender_of(quotes=quotes)


def test_rows_from_python_are_tuples_or_dictionaries():
    lots = [("L1", 10), {"lot": "L2", "quantity": 20}, ("L3", 30)]
    grid = [{"lot": "L1", "Alpha": 900, "Beta": 850.5}, {"lot": "L2", "Alpha": 700, "Beta": None}]
    tender = read_tender({"lots": lots, "quotes": iter([*grid, {"lot": "L3", "Beta": 1200}])})
    assert (tender.lots, shown(tender.quotes)) == (tender_of().lots, CLEAN)
    with pytest.raises(InputError, match='"rulse": a tender\'s table is named'):
        read_tender({"lots": lots, "quotes": grid, "rulse": []})
