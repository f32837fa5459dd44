from tests.support.access.rule import ANN, API, B, Rule

RULES = {
    f"POST {B}/shortfalls": Rule(ANN, "cleared"),
    f"POST {API}/bidders/{{bidder_id}}/result/shortfalls": Rule(ANN, "cleared"),
}
