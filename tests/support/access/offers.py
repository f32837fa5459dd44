from tests.support.access.rule import ANN, API, OWNER, A, B, Rule
from web.pages.bidder.queries import field_of

SEAT = f"{API}/bidders/{{bidder_id}}"
ASKED = {"round": 1, "offers": [{"supplier": "Alpha", "lots": ["Lyon"]}]}
CONFIRMED = {"round": 1, "lots": ["Lyon"], "answer": "confirmed"}
SAVED = {"action": "save", "version": 1, "seen": 0, "price-1": "199", "pasted": "", "carried": ""}


def queried(world):
    world.owner.api("POST", f"{world.path}/queries", ASKED)


OPEN, CLOSED = "tender quoted", "tender closed"
RULES = {
    f"GET {B}/quotes": Rule(ANN, OPEN),
    f"POST {B}/quotes": Rule(ANN, OPEN, SAVED),
    f"GET {B}/quotes.xlsx": Rule(ANN, OPEN),
    f"GET {SEAT}/offers": Rule(ANN, OPEN),
    f"PUT {SEAT}/offers": Rule(ANN, OPEN, {"version": 1}),
    f"GET {B}/queries": Rule(ANN, CLOSED, given=queried),
    f"POST {B}/queries": Rule(
        ANN, CLOSED, {f"answer-{field_of(1, ['Lyon'])}": "confirmed"}, given=queried
    ),
    f"GET {SEAT}/queries": Rule(ANN, CLOSED, given=queried),
    f"POST {SEAT}/queries": Rule(ANN, CLOSED, {"answers": [CONFIRMED]}, given=queried),
    f"GET {A}/queries": Rule(OWNER, CLOSED),
    f"POST {A}/queries": Rule(OWNER, CLOSED, {"round": 1, "ticked": '["Alpha", "Lyon"]'}),
    f"GET {API}{A}/outliers": Rule(OWNER, CLOSED),
    f"GET {API}{A}/queries": Rule(OWNER, CLOSED),
    f"POST {API}{A}/queries": Rule(OWNER, CLOSED, ASKED),
}
