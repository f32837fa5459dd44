"""Where the tests find the project's own files."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests" / "stored"
"""What earlier releases wrote, and the interface that they promised."""
FAULTS = STORED / "faults"
"""Small tables, laid out as public reports and files are, that are easy to misread."""
