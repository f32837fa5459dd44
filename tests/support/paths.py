"""Where the tests find the project's own files."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests" / "stored"
"""What earlier releases wrote, and the interface that they promised."""
