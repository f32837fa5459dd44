from tests.support.access.rule import ANN, API, OWNER, A, Rule

_OWN, _BID = f"{API}/bidders/{{bidder_id}}", {"lots": ["B"], "amount": "40"}
_STAGE = "ascending bid"


def _first(world):
    return {"number": 1}


def _terms(world):
    world.owner.post(f"{world.path}/terms", terms="Pay within a week.")
    return {"signer": world.ann.id}


RULES = {
    f"POST {_OWN}/bids": Rule(ANN, _STAGE, _BID),
    f"GET {_OWN}/bids": Rule(ANN, _STAGE),
    f"GET {_OWN}/live": Rule(ANN, _STAGE),
    f"GET {_OWN}/levels": Rule(ANN, _STAGE, {"lot": "A"}),
    f"GET {_OWN}/bids/{{number}}/share": Rule(ANN, _STAGE, given=_first),
    f"GET {_OWN}/bids/{{number}}/receipt": Rule(ANN, _STAGE, given=_first),
    f"GET {API}{A}/live": Rule(OWNER, _STAGE),
    f"GET {API}{A}/bids": Rule(OWNER, _STAGE),
    f"POST {API}{A}/bids": Rule(OWNER, _STAGE, _BID | {"paddle": 2}),
    f"PUT {API}{A}/increment": Rule(OWNER, _STAGE, {"increment": "2"}),
    f"POST {API}{A}/bidders/{{bidder_id}}/signed-terms": Rule(OWNER, _STAGE, given=_terms),
    f"GET {A}/console": Rule(OWNER, _STAGE),
    f"GET {A}/paddles": Rule(OWNER, _STAGE),
    f"POST {A}/paddles": Rule(OWNER, _STAGE, {"signed": "{signer}"}, given=_terms),
    f"POST {A}/increment": Rule(OWNER, _STAGE, {"increment": "2"}),
    f"GET {A}/bids/{{number}}/void": Rule(OWNER, _STAGE, given=_first),
}
for prefix in ("", API):
    RULES |= {
        f"POST {prefix}{A}/pause": Rule(OWNER, _STAGE),
        f"POST {prefix}{A}/resume": Rule(OWNER, "ascending paused"),
        f"POST {prefix}{A}/bids/{{number}}/void": Rule(
            OWNER, _STAGE, {"reason": "A slip."}, given=_first
        ),
    }
