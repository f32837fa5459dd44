from tests.support.access.rule import ANN, API, OWNER, A, B, Rule

ADDRESS = {"address": "1 High Street", "tax_number": "GB1"}
PAYMENT = ADDRESS | {"name": "Town", "premium": "10", "tax": "20", "tax_on": "price"}
PAYMENT |= {"instructions": "Cash", "days_to_pay": 7, "series": "T"}
BIDDER = f"{API}/bidders/{{bidder_id}}"


def _with_a_sender(world):
    world.owner.api("PUT", f"{world.path}/payment", {"name": "Town"})


RULES = {
    f"POST {A}/payment": Rule(OWNER, "draft", PAYMENT),
    f"PUT {API}{A}/payment": Rule(OWNER, "draft", PAYMENT),
    f"POST {A}/invoices": Rule(
        OWNER, "cleared", {"bidder": "", "replace": ""}, given=_with_a_sender
    ),
    f"POST {API}{A}/invoices": Rule(OWNER, "cleared", given=_with_a_sender),
    f"GET {A}/invoices.csv": Rule(OWNER, "cleared"),
    f"GET {A}/letters/print": Rule(OWNER, "cleared"),
    f"GET {A}/letters/{{bidder_id}}": Rule(OWNER, "cleared"),
    f"POST {A}/letters/{{bidder_id}}": Rule(OWNER, "cleared", ADDRESS),
    f"PUT {API}{A}/bidders/{{bidder_id}}/address": Rule(OWNER, sent=ADDRESS),
    f"GET {A}/bids.{{kind}}": Rule(OWNER, "cleared"),
    f"GET {API}{A}/result/bids": Rule(OWNER, "cleared"),
    f"GET {API}{A}/result/bids/export": Rule(OWNER, "cleared"),
    f"POST {A}/notices": Rule(OWNER, sent={"enabled": "false"}),
    f"PUT {API}{A}/notices": Rule(OWNER, sent={"enabled": False}),
    f"GET {API}{A}/notices/messages": Rule(OWNER),
    f"GET {B}/letter": Rule(ANN, "cleared"),
    f"POST {B}/letter": Rule(ANN, "cleared", ADDRESS),
    f"GET {BIDDER}/letter": Rule(ANN, "cleared"),
    f"GET {BIDDER}/charges": Rule(ANN),
    f"PUT {BIDDER}/address": Rule(ANN, sent=ADDRESS),
}
for prefix in ("", API):
    RULES |= {
        f"GET {prefix}{A}/payment": Rule(OWNER),
        f"GET {prefix}{A}/letters": Rule(OWNER, "cleared"),
        f"GET {prefix}{A}/notices": Rule(OWNER),
        f"POST {prefix}{A}/notices/retry": Rule(OWNER),
    }
