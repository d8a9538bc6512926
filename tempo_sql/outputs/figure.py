"""Lines of figures as a plotly chart, with their gaps, errors and flags."""

import html
import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from plotly.graph_objects import Figure
from plotly.subplots import make_subplots

# After Okabe and Ito's colours for colour-blind readers.
_COLORS = ("#14304f", "#c2500a", "#2b8fd6", "#00705a", "#cc79a7", "#d19a00")
_DASHES = ("solid", "dash", "dot")
_CROSS = "x-thin-open"
# Each mark, with the flags that earn it. The first that applies is drawn.
_MARKS = {
    _CROSS: ("unreliable", "implausible"),
    "circle-open": ("provisional", "estimated", "break", "series_start", "series_end", "projected"),
}
_MARKS_KEY = (
    "× unreliable   ○ provisional, estimated, projected, a break, or near an end of the series"
)
_BARS_KEY = "| two standard errors, or an estimate's 80 % interval"


class Point(NamedTuple):
    at: int  # a year, a cohort or an age
    span: int
    value: float
    standard_error: float | None
    flags: str | None
    lower: float | None = None  # of an 80 % interval
    upper: float | None = None


class Line(NamedTuple):
    series: str
    label: str
    axis: str  # year, cohort or age
    unit: str
    points: list[Point]


def draw(lines: Sequence[Line]) -> Figure:
    panels = list(dict.fromkeys((line.axis, line.unit) for line in lines))
    series, labels = {line.series for line in lines}, {line.label for line in lines}
    figure = make_subplots(rows=len(panels))
    styles = itertools.cycle(itertools.product(_DASHES, _COLORS))
    traces = []
    for line, (dash, color) in zip(lines, styles, strict=False):
        parts = [line.series] * (len(series) > 1) + [line.label] * (
            len(series) == 1 or len(labels) > 1
        )
        name = ": ".join(parts) + ("" if line.points else " (no values)")
        traces.append(_trace(line, name, color, dash))
    figure.add_traces(traces, [panels.index((x.axis, x.unit)) + 1 for x in lines], cols=1)
    for row, (axis, unit) in enumerate(panels, start=1):
        figure.update_xaxes(title_text=axis, tickformat="d", row=row)
        figure.update_yaxes(title_text=unit, row=row)
    shared = [*(series if len(series) == 1 else labels if len(labels) == 1 else ())]
    points = [point for line in lines for point in line.points]
    keys = [_MARKS_KEY] * any(map(_mark, points)) + [_BARS_KEY] * any(map(_bar, points))
    figure.update_layout(
        template="plotly_white",
        title={"text": _as_text("".join(shared)), "subtitle": {"text": "<br>".join(keys)}},
        height=200 + 280 * len(panels),
        showlegend=True,
        legend={"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom"},
    )
    return figure


def _trace(line: Line, name: str, color: str, dash: str) -> dict[str, Any]:
    """Returns a plain mapping, which plotly checks and copies once."""
    points = list(_with_gaps(line.points))
    padded = [None, *points, None]
    # A figure with no neighbour has no line to show it.
    marks = [
        point and (_mark(point) or ("circle" if before is None and after is None else None))
        for before, point, after in zip(padded, points, padded[2:], strict=False)
    ]
    bars = [point and _bar(point) for point in points]
    return {
        "type": "scatter",
        "name": _as_text(name),
        "x": [point and point.at for point in points] or [None],
        "y": [point and point.value for point in points] or [None],
        "text": [point and _caveats(point) for point in points],
        "hovertemplate": "%{x}: %{y:,.3~f}%{text}",
        "mode": "lines+markers",
        "line": {"color": color, "dash": dash},
        "error_y": {
            "visible": any(bars),
            "arrayminus": [bar and bar[0] for bar in bars],
            "array": [bar and bar[1] for bar in bars],
            "color": color,
            "thickness": 0.7,
            "width": 0,
        },
        "marker": {
            "symbol": [mark or "circle" for mark in marks],
            "size": [8 if mark else 0 for mark in marks],
            "color": color,
            "opacity": 1,
            "line": {"width": 1.5, "color": color},
        },
    }


def _with_gaps(points: Sequence[Point]) -> Iterator[Point | None]:
    """No line is drawn across years that have no figure."""
    for earlier, point in zip([None, *points], points, strict=False):
        if earlier and earlier.at + earlier.span < point.at:
            yield None
        yield point


def _mark(point: Point) -> str | None:
    flags = set((point.flags or "").split(","))
    return next((mark for mark, earning in _MARKS.items() if flags.intersection(earning)), None)


def _bar(point: Point) -> tuple[float, float] | None:
    """How far it reaches below and above. That of a figure crossed out could flatten all else."""
    if _mark(point) == _CROSS:
        return None
    if point.lower is not None and point.upper is not None:
        return point.value - point.lower, point.upper - point.value
    return (2 * point.standard_error,) * 2 if point.standard_error else None


def _caveats(point: Point) -> str:
    error = "" if point.standard_error is None else f"<br>standard error {point.standard_error:.3f}"
    if point.lower is not None and point.upper is not None:
        error += f"<br>80 % interval {point.lower:.3f} to {point.upper:.3f}"
    return error + (f"<br>{point.flags}" if point.flags else "")


def _as_text(text: str) -> str:
    """plotly reads tags in every label."""
    return html.escape(text, quote=False)
