from auctions.storage.tables import Bidder
from tests.support.access.rule import ANN, API, OWNER, WATCHERS, A, B, Rule
from tests.support.pictures import quarters, saved, upload

_STAGE, _TEAM, _ONCE = "ascending bid", OWNER | WATCHERS, {"once": "true"}
_OWN, _BOARD = f"{API}/bidders/{{bidder_id}}", "/board/{auction_id}"


def _address(world):
    with world.host.database.transaction(write=True) as turn:
        turn.session.get(Bidder, world.ann.id).email = "ann@example.org"


def _picture(world):
    photo = {"file_id": upload(world, "plan.jpg", saved(quarters()), note="A plan.")["id"]}
    world.owner.api("PUT", f"{world.path}/map/picture?note=Pins.", photo)
    return photo


RULES = {
    f"GET {_BOARD}": Rule(_TEAM, _STAGE),
    f"GET {_BOARD}/events": Rule(_TEAM, _STAGE, _ONCE),
    f"GET {_BOARD}/ticker": Rule(_TEAM, _STAGE),
    f"GET {_BOARD}/files/{{file_id}}": Rule(_TEAM, _STAGE, given=_picture),
    f"GET {B}/board": Rule(ANN, _STAGE),
    f"GET {B}/events": Rule(ANN, _STAGE, _ONCE),
    f"GET {B}/ticker": Rule(ANN, _STAGE),
    f"POST {B}/outbid": Rule(ANN, _STAGE, {"enabled": "on"}, given=_address),
    f"GET {API}{A}/events": Rule(_TEAM, _STAGE, _ONCE),
    f"GET {_OWN}/events": Rule(ANN, _STAGE, _ONCE),
    f"GET {_OWN}/outbid-email": Rule(ANN, _STAGE),
    f"PUT {_OWN}/outbid-email": Rule(ANN, _STAGE, {"enabled": True}, given=_address),
}
