"""A real PostgreSQL of the tests' own, on loopback."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg


def programs():
    """The folder of PostgreSQL's server programs, if they are installed."""
    on_path = shutil.which("initdb")
    found = (
        [Path(on_path).resolve()] if on_path else Path("/usr/lib/postgresql").glob("*/bin/initdb")
    )
    return max((path.parent for path in found), default=None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Postgres:
    """Syncing to disk is off unless `durable`: it matters only when the machine itself fails."""

    def __init__(self, under=None, durable=False):
        self.folder = Path(tempfile.mkdtemp(prefix="lotwise-postgres-", dir=under))
        self.port, self.password, self.durable = free_port(), secrets.token_hex(8), durable
        self.user = "nobody" if os.geteuid() == 0 else None  # It refuses to run as root.

    def __enter__(self):
        (secret := self.folder / "password").write_text(self.password)
        for path in (self.folder, secret) if self.user else ():
            shutil.chown(path, self.user)
        options = ["--auth=password", f"--pwfile={secret}", "--no-sync", "--wal-segsize=1"]
        self._run("initdb", "--username=lotwise", "--encoding=UTF8", "--locale=C", *options)
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k '' -c fsync={self.durable}"
        self._run("pg_ctl", "start", "--wait", f"--log={self.folder / 'log'}", "-o", options)

    def stop(self):
        """With no warning and no checkpoint, as in a crash."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate", check=False)

    def url(self, name):
        return f"postgresql://lotwise:{self.password}@127.0.0.1:{self.port}/{name}"

    def execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self, options=""):
        self.execute(f"CREATE DATABASE {(name := f'd{secrets.token_hex(8)}')} {options}")
        return self.url(name)

    def drop(self, url):
        self.execute(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")

    def _run(self, program, *arguments, check=True):
        command = [programs() / program, f"--pgdata={self.folder / 'data'}", *arguments]
        done = subprocess.run(
            command, user=self.user, cwd=self.folder, capture_output=True, text=True
        )
        assert not (check and done.returncode), done.stderr
