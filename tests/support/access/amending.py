from tests.support.access.rule import ANN, API, OWNER, A, B, Rule
from tests.support.forgery import hashed

TEXT = "Pay within a week."


def with_terms(world):
    world.owner.api("PUT", f"{world.path}/terms", {"text": TEXT})


LOT = {"name": "A", "description": "Wet", "supply": 2, "reserve": "7", "note": "Surveyed"}
RULES = {
    f"GET {A}/amendments": Rule(OWNER),
    f"POST {A}/amendments": Rule(OWNER, sent=LOT),
    f"POST {A}/terms": Rule(OWNER, sent={"terms": TEXT, "note": "New"}),
    f"POST {B}/terms": Rule(ANN, sent={"terms_hash": hashed("terms", TEXT)}, given=with_terms),
    f"POST {API}{A}/amendments": Rule(OWNER, sent={"note": "Rain"}),
    f"PUT {API}{A}/terms": Rule(OWNER, sent={"text": TEXT}),
    f"GET {API}/bidders/{{bidder_id}}/terms": Rule(ANN),
    f"POST {API}/bidders/{{bidder_id}}/terms": Rule(
        ANN, sent={"hash": hashed("terms", TEXT)}, given=with_terms
    ),
}
for prefix in ("", API):
    RULES[f"GET {prefix}{A}/terms"] = Rule(OWNER)
    RULES[f"POST {prefix}{A}/bidders/{{bidder_id}}/disqualify"] = Rule(OWNER, sent={"reason": "No"})
