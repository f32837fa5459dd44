"""`python -m lotwise`."""

from lotwise.cli import app

app(prog_name="lotwise")
