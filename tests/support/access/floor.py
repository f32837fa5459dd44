from tests.support.access.rule import ANN, OWNER, A, B, Rule

BID = "ascending bid"
TYPED = {"lot": "C", "amount": "11", "per": "total", "fill": "", "seen": "", "placed": ""}
CALLED = {"paddle": "1", "lots": "C", "amount": "11", "per": "total", "request": "key"}
RULES = {
    f"GET {B}/live": Rule(ANN, BID, TYPED),
    f"GET {B}/live/own": Rule(ANN, BID, TYPED),
    f"POST {B}/live": Rule(ANN, BID, TYPED),
    f"GET {B}/live/bids": Rule(ANN, BID),
    f"GET {B}/live/bids/{{number}}/receipt.json": Rule(ANN, BID, given=lambda _: {"number": 1}),
    f"GET {A}/clerk": Rule(OWNER, BID, CALLED | {"placed": "1"}),
    f"POST {A}/clerk": Rule(OWNER, BID, CALLED),
}
