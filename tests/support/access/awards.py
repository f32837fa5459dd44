from tests.support.access.rule import ANN, API, OWNER, A, B, Rule

BIDDER, APPROVED = f"{API}/bidders/{{bidder_id}}", "tender approved"
WHY = {"reason": "We have no drivers."}


def _the_winner(world):
    return {"winner": world.ann.id}


RULES = {
    f"GET {A}/award": Rule(OWNER, APPROVED),
    f"GET {A}/award.xlsx": Rule(OWNER, APPROVED),
    f"POST {A}/award/accept": Rule(OWNER, APPROVED, {"accepting": "{winner}"}, given=_the_winner),
    f"POST {A}/award/decline": Rule(
        OWNER, APPROVED, WHY | {"declining": "{winner}"}, given=_the_winner
    ),
    f"GET {API}{A}/award": Rule(OWNER, APPROVED),
    f"GET {API}{A}/award/export": Rule(OWNER, APPROVED),
    f"POST {API}{A}/bidders/{{bidder_id}}/award/accept": Rule(OWNER, APPROVED),
    f"POST {API}{A}/bidders/{{bidder_id}}/award/decline": Rule(OWNER, APPROVED, WHY),
    f"GET {B}/award": Rule(ANN, APPROVED),
    f"GET {B}/award.xlsx": Rule(ANN, APPROVED),
    f"POST {B}/award/accept": Rule(ANN, APPROVED, {"version": 1}),
    f"POST {B}/award/decline": Rule(ANN, APPROVED, WHY | {"version": 1}),
    f"GET {BIDDER}/award/export": Rule(ANN, APPROVED),
    f"POST {BIDDER}/award/accept": Rule(ANN, APPROVED),
    f"POST {BIDDER}/award/decline": Rule(ANN, APPROVED, WHY),
}
