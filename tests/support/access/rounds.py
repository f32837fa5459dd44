from tests.support.access.rule import ANN, API, OWNER, A, Rule

_NEXT = {"deadline": "2031-01-01T12:00", "feedback": "rank"}
_ROUND = f"{A}/rounds/{{number}}"


def _first(world):
    return {"number": 1}


RULES = {
    f"GET {API}{A}/rounds": Rule(OWNER, "tender under_review"),
    f"POST {API}{A}/rounds": Rule(OWNER, "tender under_review", _NEXT),
    f"GET {API}{_ROUND}/suppliers": Rule(OWNER, "tender under_review", given=_first),
    f"GET {API}{_ROUND}/lots": Rule(OWNER, "tender under_review", given=_first),
    f"GET {API}/bidders/{{bidder_id}}/feedback": Rule(ANN, "tender second_round"),
}
