from tests.support.access.rule import ANN, API, OWNER, A, Rule
from tests.support.pictures import quarters, saved, upload

_PICTURE = saved(quarters())
_POINT = {"type": "Point", "coordinates": [10, 50], "id": "A"}
_FILE = b'{"type": "Point", "coordinates": [10, 50], "id": "A"}'
_DRAFT = "ascending draft"


def _a_photo(world):
    return {"file_id": upload(world, "plan.jpg", _PICTURE)["id"]}


def _a_picture(world):
    world.owner.api("PUT", f"{world.path}/map/picture", _a_photo(world))


RULES = {
    f"GET {A}/map": Rule(OWNER, _DRAFT),
    f"POST {A}/map": Rule(OWNER, _DRAFT, {"file": _FILE}),
    f"POST {A}/map/picture": Rule(OWNER, _DRAFT, {"picture": _PICTURE}),
    f"POST {A}/map/pins": Rule(
        OWNER, _DRAFT, {"lot": "A", "across": "5", "down": "5"}, given=_a_picture
    ),
    f"POST {A}/map/remove": Rule(OWNER, _DRAFT),
    f"GET {API}{A}/map": Rule(OWNER, _DRAFT),
    f"PUT {API}{A}/map": Rule(OWNER, _DRAFT, _POINT),
    f"POST {API}{A}/map/pins": Rule(OWNER, _DRAFT, {"pins": {"A": [5, 5]}}, given=_a_picture),
    f"DELETE {API}{A}/map": Rule(OWNER, _DRAFT),
    f"GET {API}/bidders/{{bidder_id}}/map": Rule(ANN, "ascending open"),
    f"PUT {API}{A}/map/picture": Rule(OWNER, _DRAFT, {"file_id": "{file_id}"}, given=_a_photo),
}
