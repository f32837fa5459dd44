from tests.support.access.rule import API, OWNER, A, Rule

RULES = {
    f"GET {A}/rehearsal": Rule(OWNER, "draft"),
    f"POST {A}/rehearsal": Rule(OWNER, "draft"),
    f"POST {API}{A}/rehearsal": Rule(OWNER, "draft", {"bidders": 2}),
    f"POST {API}{A}/rehearsal/bidder": Rule(OWNER, "draft", {"bidders": 2}),
}
