"""Installing one of the example packages, as a user would, but into a folder of its own."""

import os
import shutil
import subprocess
import sys

from tests.support.paths import ROOT


def python_with(example, folder):
    """A function that runs Python with the package installed, and returns what it printed."""
    source = shutil.copytree(ROOT / "examples" / example, folder / "source")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", folder / "site", source], check=True)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder / "site"), str(ROOT)])}

    def python(*arguments):
        return subprocess.check_output([sys.executable, *arguments], env=environment, text=True)

    return python
