"""Tables for a terminal. Cells go in as `Text`, so no name is read as markup."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table
from rich.text import Text


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], *, names: int) -> Table:
    """The first `names` columns are text, and wrap; the rest are figures, and never do."""
    laid_out = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="")
    for index, heading in enumerate(headings):
        if index < names:
            laid_out.add_column(heading, overflow="fold")
        else:
            laid_out.add_column(heading, justify="right", no_wrap=True, overflow="fold")
    for row in rows:
        laid_out.add_row(*map(Text, row))
    return laid_out
