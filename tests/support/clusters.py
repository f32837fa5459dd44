"""Dask's own commands, on loopback."""

import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def dask(*arguments):
    command = [sys.executable, "-m", "dask", *arguments, "--host=127.0.0.1", "--no-dashboard"]
    command.append("--dashboard-address=127.0.0.1:0")
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()
