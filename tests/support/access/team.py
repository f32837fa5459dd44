from sqlalchemy import update

from auctions.hosting.access import keys
from auctions.storage.tables import Auction
from auctions.storage.tables.team import Applicant
from tests.support.access.catalogue import a_file, a_lot
from tests.support.access.rule import (
    ACCOUNTS,
    ANYONE,
    API,
    AUDITOR,
    OWNER,
    OWNER_ALONE,
    WATCHERS,
    A,
    Rule,
)
from tests.support.teams import invite_member
from tests.support.world import PASSWORD

W, ASK, PLACE = "/watch/{auction_id}", "/ask/{auction_id}", "/team/{auction_id}/{member_id}"
MEMBER = {"role": "auditor", "name": "Ada", "email": "ada@example.org"}
ASKING = {"name": "cy", "email": "cy@example.org", "note": "We bake."}
CONFIRMED = {"password": PASSWORD}


def colleague(world):
    return {"member_id": world.colleague.id}


def a_free_place(world):
    invited = invite_member(world, "auditor", keys.new_id())
    return {"member_id": invited["id"], "place": invited["token"]}


def a_request(world):
    """It is written directly, so that there is one at any stage."""
    with world.host.database.transaction(write=True) as transaction:
        transaction.session.execute(update(Auction).values(takes_requests=True))
        ids = {"id": keys.new_id(), "auction_id": world.path.split("/")[-1]}
        applicant = Applicant(**ids, **ASKING, asked_at=world.now, state="waiting")
        transaction.session.add(applicant)
    return {"request_id": applicant.id, "request": world.host.request_token(applicant)}


ANSWER = {"action": "approve", "request": "{request_id}", "name": "di"}
RULES = {
    "GET /account/delete": Rule(ACCOUNTS),
    "POST /account/delete": Rule(ACCOUNTS, sent=CONFIRMED),
    f"GET {API}/organisers/current": Rule(ACCOUNTS),
    f"POST {API}/organisers/current/delete": Rule(ACCOUNTS, sent=CONFIRMED),
    f"POST {A}/team/{{member_id}}/remove": Rule(OWNER_ALONE, given=colleague),
    f"DELETE {API}{A}/team/{{member_id}}": Rule(OWNER_ALONE, given=colleague),
    f"GET {PLACE}": Rule({"stranger"}, needs="place", given=a_free_place),
    f"POST {PLACE}": Rule({"stranger"}, sent=CONFIRMED, needs="place", given=a_free_place),
    f"POST {API}{PLACE}/accept": Rule({"stranger"}, "open", CONFIRMED, "place", a_free_place),
    f"GET {W}/lots/{{position}}": Rule(WATCHERS, given=a_lot),
    f"GET {API}{W}/files": Rule(WATCHERS),
    f"GET {W}/record.json": Rule(AUDITOR, "cleared"),
    f"GET {W}/audit": Rule(AUDITOR, "cleared"),
    f"GET {API}{W}/winners": Rule(WATCHERS, "cleared"),
    f"GET {API}{W}/record": Rule(AUDITOR, "cleared"),
    f"GET {API}{W}/pseudonyms": Rule(AUDITOR, "cleared"),
    f"POST {A}/requests": Rule(OWNER, sent={"action": "on"}),
    f"POST {A}/requests/answer": Rule(OWNER, sent=ANSWER, given=a_request),
    f"GET {API}{A}/public-page": Rule(OWNER),
    f"PUT {API}{A}/public-page": Rule(OWNER, sent={"on": True}),
    f"POST {API}{A}/requests/{{request_id}}/approve": Rule(OWNER, given=a_request),
    f"POST {API}{A}/requests/{{request_id}}/decline": Rule(OWNER, given=a_request),
}
for prefix in ("", API):
    RULES |= {
        f"GET {prefix}{A}/team": Rule(OWNER),
        f"POST {prefix}{A}/team": Rule(OWNER_ALONE, sent=MEMBER),
        f"POST {prefix}{A}/team/{{member_id}}/hand-over": Rule(OWNER_ALONE, given=colleague),
        f"GET {prefix}/watch": Rule(ACCOUNTS),
        f"GET {prefix}{W}": Rule(WATCHERS, "cleared"),
        f"GET {prefix}{W}/lots": Rule(WATCHERS),
        f"GET {prefix}{W}/files/{{file_id}}": Rule(WATCHERS, given=a_file),
        f"GET {prefix}{A}/requests": Rule(OWNER, given=a_request),
        f"GET {prefix}{ASK}": Rule(ANYONE, given=a_request),
        f"POST {prefix}{ASK}": Rule(ANYONE, sent=ASKING, given=a_request),
        f"GET {prefix}{ASK}/{{request_id}}": Rule({"stranger"}, needs="request", given=a_request),
    }
