"""Members of an auction's team, and people who ask to join it."""

from contextlib import contextmanager
from unittest.mock import patch

from pwdlib import PasswordHash
from pwdlib.hashers.argon2 import Argon2Hasher

from auctions.hosting.people import accounts
from tests.support import world as worlds
from tests.support.world import PASSWORD, Caller


@contextmanager
def cheap_passwords():
    """Argon2 with the least work, for tests that type many passwords."""
    cheap = PasswordHash([Argon2Hasher(time_cost=1, memory_cost=8, parallelism=1)])
    with (
        patch.multiple(accounts, _ARGON2=cheap, _DECOY=cheap.hash("decoy")),
        patch.object(worlds, "HASHED", cheap.hash(PASSWORD)),
    ):
        yield


def invite_member(world, role, name=None):
    """The invitation, with the `path` of its page."""
    sent = {"role": role, "name": name or f"The {role}", "email": f"{name or role}@example.org"}
    invited = world.owner.api("POST", f"{world.path}/team", sent)
    return invited | {"path": f"/team/{world.path.split('/')[-1]}/{invited['id']}"}


def join_team(world, role, name=None):
    """A new member, whose `id` is that of their place."""
    invited = invite_member(world, role, name)
    sent = {"token": invited["token"], "password": PASSWORD}
    place = Caller(world).api("POST", f"{invited['path']}/accept", sent)
    return Caller(world, place["token"], invited["id"])


def put_up_public_page(world):
    """Returns its path."""
    world.owner.api("PUT", f"{world.path}/public-page", {"on": True})
    return world.path.replace("auctions", "ask")


def ask_to_join(world, name="cy"):
    sent = {"name": name, "email": "asker@example.org", "note": "We bake."}
    return Caller(world).api("POST", put_up_public_page(world), sent)
