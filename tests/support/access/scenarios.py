from tests.support import scenarios
from tests.support.access.rule import API, OWNER, A, Rule

_FEW = {"measure": "winners", "at_most": "1"}
_SENTENCE = {"sentence": "most-winners", "number": "2"}
_REVIEW, _S = "tender under_review", f"{A}/scenarios/{{scenario_id}}"


def _own(world):
    added = scenarios.add(world, "Few", _FEW)
    return {"scenario_id": added["id"], "seen": added["seen"]}


def _declined(world):
    world.ann.api("POST", f"/bidders/{world.ann.id}/award/decline", {})


def _on_own(sent=None):
    return Rule(OWNER, _REVIEW, sent, given=_own)


RULES = {
    f"GET {A}/fixed-rules": Rule(OWNER, "tender draft"),
    f"POST {A}/fixed-rules": Rule(OWNER, "tender draft", _SENTENCE),
    f"GET {A}/new-scenario": Rule(OWNER, _REVIEW),
    f"POST {A}/new-scenario": Rule(OWNER, _REVIEW, _SENTENCE),
    f"GET {A}/scenarios.xlsx": Rule(OWNER, _REVIEW),
    f"GET {A}/offers.xlsx": Rule(OWNER, _REVIEW),
    f"POST {A}/scenarios": Rule(OWNER, "tender closed", {"action": "stop"}),
    f"POST {_S}": _on_own({"action": "copy"}),
    f"GET {_S}/lots": _on_own(),
    f"GET {_S}/rules": _on_own(),
    f"POST {_S}/rules": _on_own(_SENTENCE),
    f"GET {_S}/approve": _on_own(),
    f"POST {API}{A}/scenarios": Rule(OWNER, _REVIEW, {"name": "Few", "rules": [_FEW]}),
    f"GET {API}{A}/scenarios/export": Rule(OWNER, _REVIEW),
    f"GET {API}{A}/offers/export": Rule(OWNER, _REVIEW),
    f"PUT {API}{A}/scenarios/keeping": Rule(
        OWNER, "tender approved", {"keep": False}, given=_declined
    ),
    f"PATCH {API}{_S}": _on_own({"name": "Fewer"}),
    f"DELETE {API}{_S}": _on_own(),
    f"POST {API}{_S}/solve": _on_own(),
    f"POST {API}{_S}/rule-costs": _on_own(),
    f"GET {API}{A}/approvals": Rule(OWNER, "tender approved"),
}
for prefix in ("", API):
    RULES |= {
        f"GET {prefix}{A}/scenarios": Rule(OWNER, _REVIEW),
        f"GET {prefix}{_S}": _on_own(),
        f"POST {prefix}{_S}/approve": _on_own({"seen": "{seen}"}),
        f"GET {prefix}{A}/approvals/{{number}}/record": Rule(
            OWNER, "tender approved", given=lambda _: {"number": "1"}
        ),
    }
