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
    spread = ["--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
    become(program("python"), "-m", "pytest", *spread, *sys.argv[1:])
