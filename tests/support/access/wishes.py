from tests.support.access.rule import ANN, API, Rule

WISH = {"choices": [{"lot": "B"}, {"lot": "C"}], "at_most": 1, "amount": 9}
RULES = {
    f"POST {API}/bidders/{{bidder_id}}/wishes/preview": Rule(ANN, sent=WISH),
    f"POST {API}/bidders/{{bidder_id}}/wishes": Rule(ANN, sent=WISH | {"version": 1}),
}
