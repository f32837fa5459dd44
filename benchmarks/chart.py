"""The chart of clearing times."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

_COLOURS = ["#0b63c5", "#8a8f98", "#0a8f6a", "#c2570c", "#9a4bb8"]


class Timing(NamedTuple):
    bids: int
    method: str
    seconds: float
    finished: bool


def draw(timings: Sequence[Timing], path: Path) -> None:
    """Seconds against bids, both on log scales. A search that was cut short is a cross."""
    import altair as alt

    ends = {True: "finished", False: "stopped at its time limit"}
    rows = [timing._asdict() | {"end": ends[timing.finished]} for timing in timings]
    sizes, methods = (
        sorted({t.bids for t in timings}),
        list(dict.fromkeys(t.method for t in timings)),
    )
    legend = alt.Legend(title=None, orient="bottom", direction="vertical", labelLimit=300)
    log = alt.Scale(type="log", nice=False, padding=20)
    lines = alt.Chart(alt.Data(values=rows)).encode(
        alt.X("bids:Q", scale=log, axis=alt.Axis(values=sizes), title="Bids"),
        alt.Y(
            "seconds:Q",
            scale=log,
            axis=alt.Axis(values=[10**n for n in range(-2, 6)], format=",~f"),
            title="Seconds",
        ),
        alt.Color("method:N", scale=alt.Scale(domain=methods, range=_COLOURS), legend=legend),
    )
    cross = "M-1,-1L1,1M-1,1L1,-1"
    shapes = alt.Scale(domain=list(ends.values()), range=["circle", cross])
    marks = lines.mark_point(size=70, opacity=1).encode(
        alt.Shape("end:N", scale=shapes, legend=legend)
    )
    chart = (lines.mark_line() + marks).properties(
        title="From a file of bids to a result", width=440, height=280
    )
    chart.configure_axis(labelFontSize=13, titleFontSize=13).configure_legend(
        labelFontSize=13
    ).save(path)
