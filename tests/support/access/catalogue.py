from tests.support.access.rule import ANN, API, OWNER, A, B, Rule
from tests.support.pictures import upload
from tests.support.world import field_of

BIDDER = f"{API}/bidders/{{bidder_id}}"
ANSWER = {"question": "Is it dry?", "answer": "Yes."}


def a_file(world):
    if world.state not in ("draft", "open"):
        return {"file_id": "0"}
    return {"file_id": upload(world, "plan.pdf", b"%PDF")["id"]}


def a_question(world):
    asked = world.ann.api("POST", f"/bidders/{world.ann.id}/questions", {"question": "Dry?"})
    return {"question_id": asked["id"]}


def a_lot(_):
    return {"position": 0}


def its_version(world):
    page = world.owner.get(f"{world.path}/files/lots/0")
    return a_lot(world) | {"was": field_of(page, "was")}


RULES = {
    f"GET {A}/files": Rule(OWNER),
    f"POST {A}/files": Rule(OWNER, sent={"files": b"%PDF", "lot": "A", "note": "A plan."}),
    f"POST {A}/files/change": Rule(
        OWNER, "draft", {"ticked": "{file_id}", "action": "move", "to": "B"}, given=a_file
    ),
    f"POST {A}/files/columns/remove": Rule(OWNER, "draft", {"heading": "Area"}),
    f"GET {A}/files/lots/{{position}}": Rule(OWNER, given=a_lot),
    f"POST {A}/files/lots/{{position}}": Rule(
        OWNER, sent={"heading": "Area", "text": "9", "was": "{was}"}, given=its_version
    ),
    f"GET {A}/files/content/{{file_id}}": Rule(OWNER, given=a_file),
    f"GET {A}/questions": Rule(OWNER),
    f"POST {A}/questions": Rule(OWNER, sent=ANSWER | {"id": ""}),
    f"GET {B}/lots/{{position}}": Rule(ANN, given=a_lot),
    f"GET {B}/files/{{file_id}}": Rule(ANN, given=a_file),
    f"GET {B}/questions": Rule(ANN),
    f"POST {B}/questions": Rule(ANN, sent={"question": "Is it dry?"}),
    f"GET {API}{A}/files": Rule(OWNER),
    f"POST {API}{A}/files": Rule(OWNER, sent={"any": "bytes"}),
    f"GET {API}{A}/files/{{file_id}}": Rule(OWNER, given=a_file),
    f"POST {API}{A}/files/{{file_id}}/move": Rule(OWNER, "draft", {"lot": "A"}, given=a_file),
    f"DELETE {API}{A}/files/{{file_id}}": Rule(OWNER, given=a_file),
    f"PUT {API}{A}/lots/{{position}}/details": Rule(
        OWNER, sent={"details": {"Area": "9"}}, given=a_lot
    ),
    f"GET {API}{A}/questions": Rule(OWNER),
    f"POST {API}{A}/questions": Rule(OWNER, sent=ANSWER),
    f"POST {API}{A}/questions/{{question_id}}/answer": Rule(OWNER, sent=ANSWER, given=a_question),
    f"POST {API}{A}/questions/{{question_id}}/decline": Rule(
        OWNER, sent={"reason": "See the terms."}, given=a_question
    ),
    f"GET {BIDDER}/files": Rule(ANN),
    f"GET {BIDDER}/files/{{file_id}}": Rule(ANN, given=a_file),
    f"GET {BIDDER}/questions": Rule(ANN),
    f"POST {BIDDER}/questions": Rule(ANN, sent={"question": "Is it dry?"}),
    f"GET {BIDDER}/answers": Rule(ANN),
}
