"""A real `lotwise serve` on loopback, with its workers."""

import os
import re
import signal
import subprocess
import sys
import time

import httpx2


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


class Server:
    def __init__(self, folder):
        self.data, self.log = folder / "data", folder / "server.log"

    def __enter__(self):
        command = [sys.executable, "-m", "lotwise", "serve", "--port=0", f"--data={self.data}"]
        environment = {k: v for k, v in os.environ.items() if not k.startswith("LOTWISE_")}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command,
                stdout=log,
                stderr=log,
                env=environment | {"LOTWISE_WORKERS": "1", "LOTWISE_DRAND_URL": "off"},
                start_new_session=True,
            )
        try:
            self.url = wait_for(lambda: re.search(r"http://127.0.0.1:\d+", self.printed))[0]
            httpx2.get(f"{self.url}/health", timeout=120, trust_env=False).raise_for_status()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(60)

    def kill(self):
        """Stop the server and its workers with no warning, as a power cut would."""
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    @property
    def printed(self):
        return self.log.read_text()

    @property
    def join_link(self):
        return re.search(r"http://\S+/join\S+", self.printed)[0]
