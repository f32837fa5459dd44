"""Nothing that was released may go. `tests/stored/interface.txt` lists it, and only grows."""

import pytest

import lotwise
from lotwise.cli import app
from tests.support import interface


@pytest.fixture(scope="module")
def present():
    return interface.interface()


def test_all_that_was_released_is_still_there(present):
    assert sorted(interface.pinned() - present - set(interface.attributes())) == []


def test_all_that_is_new_is_pinned_too(present):
    assert sorted(present - interface.pinned()) == [], "run python -m tests.support.interface"


def test_a_dropped_command_name_attribute_or_json_field_is_noticed(monkeypatch):
    kept = [c for c in app.registered_commands if c.callback.__name__ != "backup"]
    monkeypatch.setattr(app, "registered_commands", kept)
    monkeypatch.setattr(lotwise, "__all__", [n for n in lotwise.__all__ if n != "describe"])
    monkeypatch.delattr(lotwise.Answer, "to_matrix")
    monkeypatch.setattr(lotwise.Certificate, "to_dict", lambda self: {"served": self.served})
    lost = interface.pinned() - interface.interface() - set(interface.attributes())
    assert lost >= {
        "command lotwise backup",
        "python describe",
        "python Answer.to_matrix",
        "json clear certificates.*.max_gain",
    }
