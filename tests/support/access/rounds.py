from tests.support.access.rule import ANN, ANYONE, API, OWNER, A, Rule

_NEXT = {"deadline": "2031-01-01T12:00", "feedback": "rank"}
_ROUND, _SUPPLIER = f"{A}/rounds/{{number}}", f"{A}/bidders/{{bidder_id}}"


def _first(world):
    return {"number": 1}


def _all_go_on(world):
    return {"first": world.ann.id}


RULES = {
    "GET /examples/freight-tender.xlsx": Rule(ANYONE),
    f"POST {A}/lots/columns": Rule(OWNER, "tender draft", {"shown": "region"}),
    f"POST {_SUPPLIER}/columns": Rule(OWNER, "tender draft", {"heading": "size", "text": "Big"}),
    f"GET {A}/rounds": Rule(OWNER, "tender under_review"),
    f"POST {A}/rounds": Rule(
        OWNER, "tender under_review", _NEXT | {"shortlist": "{first}"}, given=_all_go_on
    ),
    f"POST {API}{A}/import": Rule(OWNER, "tender draft", {"lots": [{"lot": "Rome"}]}),
    f"PUT {API}{_SUPPLIER}/details": Rule(OWNER, "tender draft", {"details": {"size": "Big"}}),
    f"GET {API}{A}/rounds": Rule(OWNER, "tender under_review"),
    f"POST {API}{A}/rounds": Rule(OWNER, "tender under_review", _NEXT),
    f"GET {API}{_ROUND}/suppliers": Rule(OWNER, "tender under_review", given=_first),
    f"GET {API}{_ROUND}/lots": Rule(OWNER, "tender under_review", given=_first),
    f"GET {API}/bidders/{{bidder_id}}/feedback": Rule(ANN, "tender second_round"),
}
