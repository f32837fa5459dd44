from tests.support.access.rule import ANN, API, OWNER, A, Rule

_NEXT = {"deadline": "2031-01-01T12:00", "feedback": "rank"}
RULES = {
    f"GET {API}{A}/rounds": Rule(OWNER, "tender under_review"),
    f"POST {API}{A}/rounds": Rule(OWNER, "tender under_review", _NEXT),
    f"GET {API}/bidders/{{bidder_id}}/feedback": Rule(ANN, "tender second_round"),
}
