import random
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from typer.testing import CliRunner

from lotwise.cli import app
from tests.support.crashes import LOTS, assert_borne_out, random_bids
from tests.support.pictures import from_a_phone, upload
from tests.support.servers import Server, wait_for
from tests.support.world import Caller, World


def command(*arguments, database_url=None):
    return CliRunner(env={"LOTWISE_DATABASE_URL": database_url}).invoke(
        app, list(map(str, arguments)), catch_exceptions=False
    )


@pytest.fixture
def other_kind(database, postgres):
    return {} if database else {"database_url": postgres.new_database()}


@pytest.mark.thorough_only("postgresql")
def test_a_backup_during_bidding_restores_to_an_auction_that_bears_out_its_receipts(
    tmp_path, database, other_kind
):
    backup, receipts, enough = tmp_path / "backup.zip", [], threading.Event()

    def bid():
        for version in range(10**6):
            for seat, key in seats:
                bids = random_bids(random.Random(len(receipts)), count=3)
                sheet = live.call("PUT", f"{seat}/sheet", key, version=version, bids=bids)
                receipts.append(sheet["receipt"])
                if enough.wait(0.02):
                    return

    with Server(tmp_path, workers=0, **database) as live, ThreadPoolExecutor() as threads:
        path, seats = live.open_auction(owner := live.join(), LOTS, 10)
        bidding = threads.submit(bid)
        try:
            before = wait_for(lambda: receipts[5:] and list(receipts))
            assert command("backup", backup, "--data", live.data, **database).exit_code == 0
        finally:
            enough.set()
        bidding.result()
    assert backup.stat().st_mode & 0o077 == 0

    (moved := tmp_path / "moved").mkdir()
    assert (
        "Auctions: 1" in command("restore", backup, "--data", moved / "data", **other_kind).stdout
    )
    with Server(moved, **other_kind) as restored:
        restored.call("POST", f"{path}/close", owner)
        assert_borne_out(restored.record(owner, path), before)


def test_a_restore_brings_back_every_row_and_new_ones_follow(
    opened, tmp_path, database, other_kind
):
    opened.ann.submit({"AB": "7341.59"})
    plan = upload(opened, "plan.pdf", content := random.Random(1).randbytes(300_000), lot="A")
    upload(opened, "front.jpg", from_a_phone())
    opened.ann.api("POST", f"/bidders/{opened.ann.id}/questions", {"question": "Is it dry?"})
    opened.owner.api("POST", f"{opened.path}/questions", {"question": "Gas?", "answer": "No."})
    opened.owner.api("POST", f"{opened.path}/extend", {"deadline": "2031-01-01T00:00:00Z"})
    opened.finish()
    command("backup", tmp_path / "b.zip", "--data", tmp_path, **database)
    command("restore", tmp_path / "b.zip", "--data", tmp_path / "new", **other_kind)
    with World(tmp_path / "new", **other_kind) as restored:
        assert restored.dump() == opened.dump()
        ann = Caller(restored, opened.ann.secret)
        assert ann.get(f"/bid/{opened.ann.id}/files/{plan['id']}").content == content
        assert restored.organiser("third").api("GET", "/auctions")["items"] == []


def test_a_restore_overwrites_nothing_and_takes_only_a_whole_backup(world, tmp_path, database):
    backup, before = tmp_path / "b.zip", world.dump()
    command("backup", backup, "--data", tmp_path, **database)
    (tmp_path / "cut.zip").write_bytes(backup.read_bytes()[:-200])
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as other:
        other.writestr("lotwise.db", "text" * 100)
        other.writestr("secret.key", "text")
    (tmp_path / "keyed").mkdir()
    (tmp_path / "keyed" / "secret.key").write_text("another")
    for arguments, message in [
        (("restore", backup, "--data", tmp_path), "is in use"),
        (("restore", backup, "--data", tmp_path / "keyed"), "another server's key"),
        (("restore", tmp_path / "cut.zip", "--data", tmp_path / "new"), "damaged"),
        (("restore", tmp_path / "other.zip", "--data", tmp_path / "new"), "not a database"),
        (("restore", tmp_path / "none.zip", "--data", tmp_path / "new"), "No such file"),
        (("backup", tmp_path / "secret.key", "--data", tmp_path), "overwritten"),
        (("backup", backup, "--data", tmp_path / "mistyped"), "no database here"),
    ]:
        result = command(*arguments, **database)
        assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert world.dump() == before


def test_a_backup_never_replaces_a_database_that_an_address_names(tmp_path):
    url = f"sqlite:///{(file := tmp_path / 'elsewhere.db')}"
    with World(tmp_path, database_url=url):
        before = file.read_bytes()
        result = command("backup", file, "--data", tmp_path, database_url=url)
    assert (result.exit_code, "overwritten" in result.stderr) == (2, True)
    assert file.read_bytes() == before
