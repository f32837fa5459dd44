"""Create or refresh the project's own environment in .venv. Usage: environment.py [EXTRA...]

Everything is reported on standard error, so a caller's standard output stays clean. It installs
with pip, or with the faster uv if UV gives its path. A Python that is too old for Lotwise must be
able to run this far enough to say so.
"""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
ON_WINDOWS = sys.platform == "win32"


def program(name: str) -> str:
    """The path of one of the environment's programs."""
    return str(VENV / "Scripts" / f"{name}.exe" if ON_WINDOWS else VENV / "bin" / name)


def set_up(*extras: str) -> None:
    """Do whatever is still to be done, or exit."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C needs no traceback.
    # An environment cannot be moved, and outlives neither its Python nor an interrupted creation.
    home = os.fsencode(ROOT) + b"\n"
    if not _holds(VENV / ".home", home) or not _is_usable(program("python")):
        if _run(_find_python(), "-m", "venv", "--clear", str(VENV)):
            sys.exit("Could not create an environment. On Debian and Ubuntu, install python3-venv.")
        (VENV / ".home").write_bytes(home)
    project = (ROOT / "pyproject.toml").read_bytes()
    stamps = [VENV / f".installed-{extra}" for extra in ("", *extras)]
    if not all(_holds(stamp, project) for stamp in stamps):
        _install(*extras)
        for stamp in stamps:
            stamp.write_bytes(project)


def become(*command: str) -> NoReturn:
    """Hand this process over to a command. Windows cannot, so there it waits for the command."""
    if not ON_WINDOWS:
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # The command gets Ctrl-C too, and decides.
    sys.exit(subprocess.call(command))


def _find_python() -> str:
    """PYTHON is one path, or several names to try."""
    named = os.environ.get("PYTHON")
    for candidate in [named, *named.split()] if named else [sys.executable]:
        if _is_usable(candidate):
            return candidate
    sys.exit("Lotwise needs Python 3.11 or newer. Install it, or set PYTHON to its path.")


def _install(*extras: str) -> None:
    shown, package = (f" [{' '.join(extras)}]", f".[{','.join(extras)}]") if extras else ("", ".")
    notice = f"Installing Lotwise{shown} into .venv; this takes a minute the first time."
    print(notice, file=sys.stderr, flush=True)
    if uv := os.environ.get("UV"):
        installer = [uv, "pip", "install", "--python", program("python")]
    else:
        installer = [program("python"), "-m", "pip", "install", "--disable-pip-version-check"]
    if code := _run(*installer, "--quiet", "--editable", package):
        sys.exit(code)


def _run(*command: str) -> int:
    """Its exit code, as a shell would give it."""
    try:
        code = subprocess.call(command, cwd=ROOT, stdout=sys.stderr)
    except OSError as error:
        print(f"{command[0]}: {error.strerror}", file=sys.stderr)
        return 127 if isinstance(error, FileNotFoundError) else 126
    return code if code >= 0 else 128 - code


def _is_usable(python: str) -> bool:
    check = [python, "-c", "import sys; sys.exit(sys.version_info < (3, 11))"]
    try:
        return subprocess.run(check, cwd=ROOT, capture_output=True).returncode == 0
    except OSError:
        return False


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


if __name__ == "__main__":
    set_up(*sys.argv[1:])
