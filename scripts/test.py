"""Set up and run the tests. Arguments go to pytest."""

import os
import sys

from environment import ON_WINDOWS, ROOT, become, program, set_up

if __name__ == "__main__":
    set_up("test")
    os.chdir(ROOT)
    # Every core has tests of its own, and idle threads would spin.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if ON_WINDOWS:
        os.environ.setdefault("PYTHONUTF8", "1")  # The tests' own files are in UTF-8.
    # One more than the cores, since many tests wait for a server or a browser.
    spread = ["--numprocesses", str(min((os.cpu_count() or 1) + 1, 4)), "--dist", "worksteal"]
    become(program("python"), "-m", "pytest", *spread, *sys.argv[1:])
