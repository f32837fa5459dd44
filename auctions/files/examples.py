"""The example files, in a checkout or in an installed package."""

from pathlib import Path


def folder() -> Path:
    """A wheel carries them inside `lotwise`."""
    root = Path(__file__).parents[2]
    return (
        root / "lotwise" / "examples"
        if (root / "lotwise" / "examples").is_dir()
        else root / "examples"
    )


def scenarios() -> dict[str, str]:
    """Each example scenario's text, by name. Its first line is its question."""
    paths = sorted(folder().glob("scenarios/*.toml"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}
