from auctions.hosting.setup.limits import fingerprint
from tests.support.access.rule import ANN, API, OWNER, A, Rule

_ROW = {
    "rule": "Cap",
    "measure": "units",
    "bidders": "each",
    "lots": "A+B",
    "at_least": "",
    "at_most": "1",
}
RULES = {
    f"GET {A}/limits": Rule(OWNER, "draft"),
    f"POST {A}/limits": Rule(OWNER, "draft", _ROW | {"seen": fingerprint(())}),
    f"POST {A}/limits/import": Rule(OWNER, "draft", {"file": b"measure,at_most\nwinners,1"}),
    f"GET {API}{A}/limits": Rule(OWNER),
    f"PUT {API}{A}/limits": Rule(OWNER, "draft", {"limits": [_ROW]}),
    f"GET {API}/bidders/{{bidder_id}}/limits": Rule(ANN),
}
