"""Tables as people lay them out. Here `|` ends a row, and each answer was worked out apart."""

import random
from itertools import combinations

import pytest

from auctions.files.loading import Upload
from lotwise import InputError, solve
from tests.support.paths import FAULTS


def solved(text, name="table.csv", **options):
    return solve(Upload(name, text.replace("|", "\n").encode()), **options)


def pairs(answer):
    return " ".join(f"{row['owner']}-{'+'.join(row['uses'])}" for row in answer.solution)


def said(answer):
    return " ".join([*answer.reading, *answer.notes])


@pytest.mark.parametrize(
    ("name", "options", "expected", "value", "saying"),
    [
        ("cost", {}, "Fast-L2 Slow-L1", 900, "Lower is better"),
        ("ask", {}, "Alpha-L1", 800, "Lower is better"),
        ("supplier-price", {}, "Alpha-Pump", 800, "Lower is better"),
        ("preference", {"minimise": True}, "ann-P1 bob-P2", 2, "lowest total rank"),
        ("preference", {"minimise": False}, "ann-P2 bob-P1", 4, "Higher is better"),
        ("rank", {}, "ann-P2 bob-P1", 2, 'weighed by "rank"'),
        ("lane-grid", {}, "Alpha-L2 Beta-L1 Gamma-L3", 2150, 'count for nothing: "Volume"'),
        ("grid-total", {}, "r1-P2 r2-P1", 7, 'count for nothing: "Total"'),
        ("choices", {}, "ann-101 bob-103 cy-102", 4, '"first choice", "second choice"'),
        ("conflict", {}, "r1-P2 r2-P1", 0.9, '1 ruled out by "conflict"'),
        ("withdrawn", {}, "bob-A", 80, "ruled out"),
        ("category", {"capacities": 2, "owner_capacity": 2}, "r1-P1", 9, '1 on "Theory" binds'),
        ("size", {}, "", 0, "a demand of 3 exceeds the capacity of 1"),
        ("zero-score", {"solver": "exact"}, "r1-P1 r2-P2", 9, ""),
        ("zero-score", {}, "r1-P1 r2-P2", 9, ""),
        ("word-bids", {}, "r1-17 r2-18", 6, '"yes" as 3, "maybe" as 2'),
        ("submission-numbers", {}, "r1-17 r2-18", 4, 'a resource ("Submission")'),
        ("negative", {}, "r1-P1 r2-P2", 1.2, "Higher is better"),
        ("scores-no-header", {"owner_capacity": 2}, "~Rev_One1-pA ~Rev_Two1-pB", 1.2, "reviewer"),
        ("carrier-rate", {}, "Alpha-L1 Beta-L2", 1500, "Lower is better"),
        ("no-bid", {}, "Alpha-L1 Beta-L2", 1700, '1 marked "no bid", 1 with a blank'),
    ],
)
def test_the_stored_tables_give_the_right_answer(name, options, expected, value, saying):
    answer = solve(FAULTS / f"{name}.csv", **options)
    assert (pairs(answer), answer.value) == (expected, value)
    assert saying in said(answer)


def test_a_preference_that_could_be_a_rank_is_refused():
    with pytest.raises(InputError, match=r"--minimise.*--maximise"):
        solve(FAULTS / "preference.csv")


def test_a_fourth_column_drops_no_owner():
    answer = solve(FAULTS / "owner-dropped.csv")
    assert answer.value == 15
    assert pairs(answer) in ("j1-E2 j2-E1", "j1-E1 j2-E2")


LOW, HIGH = "a-Y b-X", "a-X b-Y"


def listed(header, *more):
    rows = ["a,X,90", "a,Y,50", "b,X,40", "b,Y,85"]
    return "|".join([header, *map(",".join, zip(rows, more or [""] * 4, strict=True))])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (listed("Driver,Job,Distance (km)"), LOW),
        (listed("worker,task,travel_time"), LOW),
        (listed("Vendor,SKU,Unit Price"), LOW),
        (listed("Supplier Name,Item ID,Total"), LOW),
        (listed("contractor,lots,bid"), LOW),
        (listed("bidder,lots,quote"), LOW),
        (listed("Lieferant,Los,Preis"), LOW),
        (listed("Crew,Site,Penalty"), LOW),
        (listed("student,course,score (lower is better)"), LOW),
        (listed("student,course,priority (1 = highest)"), LOW),
        (listed("supplier,item,price,lead time", *"1991"), LOW),
        (listed("carrier,lane,rate,transit days", *"1991"), LOW),
        (listed("supplier,lot,score"), HIGH),
        (listed("carrier,slot,bid"), HIGH),
        (listed("bidder,lots,amount,seller", *"kkkk"), HIGH),
        (listed("module,day,score"), HIGH),
        (listed("reviewer,paper,score,is_author", "yes", *["no"] * 3), LOW),
        (listed("reviewer,paper,score,do not assign", *"1000"), LOW),
        (listed("reviewer,paper,score,flag", "Withdrawn", "late", "", ""), LOW),
        (listed("reviewer,paper,score,remote", "yes", *["no"] * 3), HIGH),
        ("reviewer,paper,conflict|a,X,yes|a,Y,no|b,X,no", LOW),
        ("id,taster,item,points|1,a,X,10|2,a,Y,9|3,b,Z,6", "a-X b-Z"),
        (listed("buyer,item,price"), HIGH),
        (listed("student,course,preference"), HIGH),
        (listed("student,course,score,rank", *"1221"), HIGH),
        (listed("Reviewer ID,Paper ID,Affinity Score"), HIGH),
        (listed("Gutachter,Arbeit,Punkte,Kommentar", "x", "", "", ""), HIGH),
        (listed("name,project,points"), HIGH),
        (listed("Prüfer,item,points,round", *"1111"), HIGH),
        (listed("reviewer,paper,score,status", *["PhD"] * 4), HIGH),
        (listed("reviewer,paper,score,approved by", *["kim"] * 4), HIGH),
        (listed("reviewer,paper,score,COI", "x", "", "", ""), LOW),
        (listed("reviewer,paper,score,has_conflict", "TRUE", *["FALSE"] * 3), LOW),
        (listed("reviewer,paper,score,no conflict", *"0111"), LOW),
        (listed("reviewer,paper,score,eligible", "no", *["yes"] * 3), LOW),
        (listed("reviewer,paper,score,available", "", *"xxx"), LOW),
        (listed("bidder,lots,amount,Bid Status", "Withdrawn", "Active", "OK", ""), LOW),
        (listed("reviewer,paper,score,status", "not eligible", *["eligible"] * 3), LOW),
        (listed("reviewer,paper,score") + "|a,X,conflict", LOW),
        (listed("reviewer,paper,score,max papers", *"2211").replace("50", "99"), "a-X a-Y"),
        (listed("carrier,lane,cost") + "|a,X,900|Total,,1175|,Average,235", LOW),
        ("supplier,lane,cost|a,X,9|Total,X,5", "Total-X"),
        ("student,project,choice|a,X,2nd|a,Y,1st|b,X,First|b,Y,Second", LOW),
        ("worker,task,profit|a,X,(5)|a,Y,3|b,X,−1|b,Y,-$2", "a-Y"),
        ("reviewer,paper,score|a,X,-9|a,Y,-1|b,X,-2|b,Y,-9", LOW),
        ("entry,judge,points|X,a,9|Y,a,1|X,b,8|Y,b,3", HIGH),
        ("paper,Gutachter,score|X,a,9|Y,a,1|X,b,8|Y,b,3", HIGH),
        ("Gutachter,Arbeit,Punkte|a,17,2|b,18,1", "a-17 b-18"),
        ("Reviewer,Paper ID,Paper Title,Bid|a,7,T,Eager|a,8,U,Willing|b,7,T,Not Willing", "a-7"),
        ("reviewer,paper,bid|a,X,3 - Willing|a,Y,2 - In A Pinch|b,X,4 - Eager|b,Y,no", LOW),
        ("reviewer,paper,label|a,X,Very High|a,Y,Low|b,X,Neutral|b,Y,High", HIGH),
        ("member #,member name,submission #,bid|1,A,7,yes|1,A,8,maybe|2,B,7,maybe", "1-8 2-7"),
        (
            "paper,title,first,last,email,preference,topic_score,conflict|1,T,A,A,a@x,2,0,conflict|"
            "2,U,A,A,a@x,,0,|1,T,B,B,b@x,1Y,0,|2,U,B,B,b@x,-100,0,",
            "a@x-2 b@x-1",
        ),
        ("reviewer,X,Y|a,conflict,maybe|b,maybe,yes", LOW),
        ("reviewer,X,Y|a,COI,3|b,4,5", LOW),
        ("worker,X,Y|a,,x|b,x,x", LOW),
        ("worker,X,Y|a,1,0|b,1,0|c,0,0", "a-X"),
        ("Cost,X,Y|a,90,50|b,40,95", LOW),
        ("worker,X cost,Y cost|a,90,50|b,40,95", "a-Y cost b-X cost"),
        ("Paper,a,b,Average|X,90,40,65|Y,50,95,72.5|Total,140,135,", HIGH),
        ("ID,Reviewer,Department,X,Y,Total score,Notes|1,a,CS,9,5,14,|2,b,EE,4,9,13,hi", HIGH),
        (",Reviewer,X,Y,Max|0,a,9,5,9|1,b,4,8,8", HIGH),
        ("Lane ID,Origin,Miles,Annual Volume,a,b|X,Rome,5,7,90,40|Y,Oslo,5,1,50,No bid", LOW),
        ("Lane,Weight,a,b|X,5,90,40|Y,5,50,95", LOW),
        ("Student,X,Y,Withdrawn|a,9,5,yes|b,4,8,no", "b-Y"),
        ("Student,X,Y|a,9,1|b,8,2|Seats,2,0", "a-X b-X"),
        ("Reviewer,X,Y,Max load|a,9,8,2|b,1,2,1", "a-X a-Y"),
        ("Student,Time Series,Mean Fields|a,9,1|b,1,9", "a-Time Series b-Mean Fields"),
        ("Student,Option 1,Option 2|a,9,1|b,1,9", "a-Option 1 b-Option 2"),
        ("Reviewer,P,Q|a,9,1|b,1,9", "a-P b-Q"),
        ("Worker,Travel,Sales,Quality|a,5,4,1|b,4,1,7", "a-Travel b-Quality"),
        ("Worker,Position 1,Position 2|a,9,1|b,1,9", "a-Position 1 b-Position 2"),
        ("Worker,Hours,X,Y|a,40,9,1|b,20,1,9", HIGH),
        ("Lane,Forecast volume,Last year's rate,a,b,c|X,1,1,90,40,|Y,1,1,50,95,", LOW),
        ("Reviewer,X,Y,Total so far|a,5,3,8|b,4,1,5|All,9,4,13", LOW),
        ("a,Volume,Lane,b|90,7,X,40|50,1,Y,95", LOW),
        ("Y,Total,Reviewer,X|3,8,a,5|1,5,b,4", LOW),
        ("student,choice 1,choice 2|a,1,2.0|b,1,NaN|c,2,|Total,4,2", "b-1 c-2"),
        ('Lane,Loads,a,b|X,"1,200","$1,900.00",$400|Y,30,$500,$950', LOW),
        ("Lane;a;b|X;900,50 €;400 €|Y;500 €;-", LOW),
        ("driver,job,cost|a,X,$90|a,Y,$50|b,X,$40|b,Y,$85", LOW),
        ("Prüfer,101,102|a,9,1|b,1,9", "a-101 b-102"),
        ("Timestamp,Name,1st Choice,2nd Choice|9:00,a,X,Y|9:05,b,X,", LOW),
        ("Choice 2,Choice 1,Who|Y,X,a|-,X,b", LOW),
        ("Who,1st,2nd|a,X,Y|b,X,", LOW),
        ("student,Project 1,Project 2|a,A,B|b,A,", "a-B b-A"),
    ],
)
def test_a_table_is_read_as_it_was_meant(text, expected):
    assert pairs(solved(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listed("task,worker,priority"), "--minimise"),
        (listed("ad,slot,click rate"), "--minimise"),
        (listed("worker,task,cost savings"), "--minimise"),
        (listed("supplier,lot,value"), "--minimise"),
        (listed("bidder,lane,price"), "--minimise"),
        (listed("reviewer,paper,tpms"), '"tpms" may be the weight'),
        (listed("supplier,lane,cost,rating", *"1221"), 'could be "cost", or "rating"'),
        (listed("worker,task,distance,minutes", *"1221"), "could each be the weight"),
        (listed("reviewer,paper,score,conflicts", "Y2", *"000"), "whether this row stands"),
        (listed("reviewer,paper,score,status", "draft", *["ok"] * 3), "whether this row stands"),
        (listed("reviewer,paper,score,eligible", "yes", "no", "", ""), "a blank could mean"),
        (listed("reviewer,paper,score,must", "yes", *["no"] * 3), "looks like a rule"),
        (listed("reviewer,paper,score,min reviews", *"2222"), "looks like a rule"),
        ("item,points,Prüfer|X,9,a|Y,8,a|X,1,b|Y,2,b", "may say whose each option is"),
        ("reviewer,paper,bid|a,X,yes|a,Y,3", "a word among numbers"),
        ("reviewer,paper,bid|a,X,yes|a,Y,dunno|b,X,no", "not a known bid"),
        ("reviewer,paper,bid|a,X,conflict", '1 marked "conflict"'),
        ("supplier,lots,cost|a,A & B,5|b,A,3|c,B,3", "could be one name or several"),
        ("supplier,A,B,price|a,1,0,5|b,1,1,3", "as a procurement"),
        ('{"bids": [{"supplier": "a", "lots": "A", "price": 5}]}', "as a procurement"),
        ("X,a,0.9|Y,b,0.8", 'uses,owner,weight if "a" gets "X"'),
        ("a,17,5|b,18,3", "Put a header above it"),
        ("a,17,yes|b,18,maybe", "Put a header above it"),
        ("a,5,3,2|b,4,1,0", "Put a header above it"),
        ("student,X,Y,Z|a,1,2,3|b,3,1,2", "--minimise"),
        ("Supplier,X,Y|a,90,50|b,40,95", "--minimise"),
        ("Item,Qty,a,b|X,5,90,40|Y,2,50,95", "--minimise"),
        ("Travel costs||Worker,X,Y|a,90,50|b,40,95", "--minimise"),
        ("Reviewer,X,Y,Max|a,9,5,2|b,4,8,1", "looks like a rule"),
        ("Lane,FTL,a,b|X,12,900,850|Y,30,700,720", "on another scale"),
        ("Student,Matrikel,X,Y|a,20231,5,3|b,20232,4,1", "on another scale"),
        ("Lane,a,b,Total|X,900,850,600|Y,700,720,800", "this is no total"),
        ("who,what,n1|a,X,1|a,Y,2|a,Z,3|b,Y,1|b,X,2", "--minimise"),
        ("supplier,item,price,currency|a,X,8,USD|b,X,7,EUR", "Use one currency"),
        ("supplier,item,price,quantity|a,X,8,10|b,X,7,10", "a demand of 10 exceeds"),
        ("driver,job,distance|a,X,5 km|b,X,3 km", '"5 km" is not a number'),
        ("reviewer,paper,score|a,X,inf|b,X,3", "is infinite"),
        ("Reviewer,X,Y,Z|a,9,5,14|b,4,8,12|c,1,1,2", "adds up the others"),
        ("Cost,X,Y,Supply|a,9,5,20|b,4,8,30|Demand,25,25,", "taken once at most"),
        ("Judge,First,Second|a,5,3|b,2,4", "could name choices, or be scores"),
        ("student,first choice,second choice|a,X,Y|a,Y,X", "has a row already"),
    ],
)
def test_a_doubt_that_could_change_the_answer_is_refused(text, message):
    with pytest.raises(InputError, match=r"^(table\.csv|\d problems)") as error:
        solved(text)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "header", ["task,worker,priority", "ad,slot,click rate", "bidder,lane,price", "bidder,lots,bid"]
)
def test_a_direction_that_is_given_settles_it(header):
    low, high = (solved(listed(header), minimise=lower).value for lower in (True, False))
    assert (low, high) == (90, 175)


def test_asks_beside_an_auctions_reserves_are_not_read_as_a_sale():
    with pytest.raises(InputError, match="as a procurement"):
        solved(listed("supplier,lots,price"), capacities=Upload("lots", b"lot,reserve\nX,1\nY,1"))


def test_a_ceiling_is_no_capacity():
    with pytest.raises(InputError, match='no column is named "capacity"'):
        solve(FAULTS / "carrier-rate.csv", capacities=FAULTS / "lanes.csv")


def layouts(scores, owners, resources):
    """The same problem in each layout: by its scores, and by costs of 5 less each score."""
    cells = [(o, r, scores.get((o, r))) for o in owners for r in resources]

    def rows(header, write, every=False):
        return "|".join([header, *(write(o, r, s) for o, r, s in cells if s or every)])

    def grid(corner, down, top, write, last=""):
        lines = [",".join([a, *(write(a, b) for b in top), *["7"] * bool(last)]) for a in down]
        return "|".join([",".join([corner, *top, *[last] * bool(last)]), *lines])

    def score(owner, resource):
        return str(scores.get((owner, resource), ""))

    words = {None: "conflict", 2: "in a pinch", 3: "willing", 4: "eager"}
    gains = [
        rows("reviewer,paper,score", lambda o, r, s: f"{o},{r},{s}"),
        rows("Score;Paper ID;Reviewer Name;Notes", lambda o, r, s: f"{s};{r};{o};fine"),
        rows("Bidder,Submission,Bid", lambda o, r, s: f"{o},{r},{s}"),
        rows("Bidder,Submission,Bid", lambda o, r, s: f"{o},{r},{words[s]}", True),
        rows("Prüfer,Arbeit,Punkte,Notes", lambda o, r, s: f"{o},{r},{s},"),
        rows("reviewer,paper,score,coi", lambda o, r, s: f"{o},{r},{s or 9},{not s}", True),
        rows("reviewer,paper,score,eligible", lambda o, r, s: f"{o},{r},{s or 9},{bool(s)}", True),
        rows("reviewer,paper,score", lambda o, r, s: f"{o},{r},{s or -4}", True),
        rows("student,course,preference", lambda o, r, s: f"{o},{r},{s}"),
        rows("", lambda o, r, s: f"{r},~{o}1,{s}"),
        grid("Reviewer", owners, resources, score),
        grid("Reviewer", owners, resources, score, "Average"),
        grid("Paper", resources, owners, lambda r, o: words[scores.get((o, r))]),
    ]
    costs = [
        rows("carrier,lane,cost", lambda o, r, s: f"{o},{r},{5 - s}"),
        rows("supplier,lots,price", lambda o, r, s: f"{o},{r},{5 - s if s else 'n/a'}", True),
        rows("student,project,rank", lambda o, r, s: f"{o},{r},{5 - s}"),
        grid(
            "Lane", resources, owners, lambda r, o: str(5 - scores.get((o, r), 5) or ""), "Volume"
        ),
    ]
    return gains, costs


@pytest.mark.parametrize("seed", range(12))
def test_one_problem_in_every_layout_gives_the_best_answer(seed):
    rng = random.Random(seed)
    owners, resources = ["ann", "bob", "cy"], ["17", "18", "19"] if seed % 2 else ["A", "B", "C"]
    every = [(owner, resource) for owner in owners for resource in resources]
    scores = {pair: rng.randint(2, 4) for pair in rng.sample(every, 7)}
    each, served = rng.choice([(1, 1), (2, 1), (1, 2)])
    feasible = [
        (len(taken), sum(scores[pair] for pair in taken))
        for size in range(7)
        for taken in combinations(scores, size)
        if all(sum(name in pair for pair in taken) <= each for name in owners)
        and all(sum(name in pair for pair in taken) <= served for name in resources)
    ]
    fullest, its_score = max(feasible)
    gains, costs = layouts(scores, owners, resources)
    expected = dict.fromkeys(gains, max(total for _, total in feasible))
    for text, value in (expected | dict.fromkeys(costs, 5 * fullest - its_score)).items():
        answer = solved(text, solver="exact", owner_capacity=each, capacities=served)
        assert answer.value == value, text
        for row in answer.solution:
            assert (row["owner"].strip("~1"), *row["uses"]) in scores, text
