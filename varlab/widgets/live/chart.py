"""A grid of live panels with a legend below it."""

import math
from collections.abc import Callable

import ipywidgets as ipw

from varlab.display.chart import Band, Bars, Chart, Handles, Line, Mark, Points
from varlab.display.report import escape
from varlab.widgets.live.dragging import Gesture
from varlab.widgets.live.fitting import spare_height
from varlab.widgets.live.panel import LivePanel

# The kernel cannot ask how wide the cell is, so ticks are spaced for one in a 900 px window.
NARROWEST = 700

_SHAPES = {
    "circle": '<circle cx="11" cy="6" r="4"',
    "square": '<rect x="7" y="2" width="8" height="8"',
    "diamond": '<path d="M11 0l4 6-4 6-4-6z"',
    "triangle-up": '<path d="M11 1l5 9h-10z"',
}
_DASHES = {"solid": "none", "dashed": "6 3", "dotted": "2 3"}


class LiveChart(ipw.VBox):  # type: ignore[misc]
    """Shows a `Chart`, and passes clicks and drags on to ``on_gesture``."""

    def __init__(self, on_gesture: Callable[[Gesture], None]) -> None:
        self.on_gesture = on_gesture
        self.chart = Chart(())
        self.panels: list[LivePanel] = []  # those that a smaller chart leaves over are kept
        self.grid, self.legend = ipw.GridBox(), ipw.HTML(_dom_classes=["varlab-legend"])
        super().__init__([self.grid, self.legend], _dom_classes=["varlab-chart"])

    @property
    def spare(self) -> list[LivePanel]:
        """Every panel, on show or not, for `close_all`."""
        return self.panels

    @property
    def spare_height(self) -> int:
        """The pixels by which the chart can shrink and stay legible."""
        return spare_height(self.chart, [live.spare_height for live in self.panels])

    def show(self, chart: Chart, hold_axes: bool = False) -> None:
        """Draw a chart. With ``hold_axes`` an axis moves only if the marks leave it."""
        self.chart = chart
        while len(self.panels) < len(chart.panels):
            self.panels.append(LivePanel(len(self.panels), self._report))
        wide = sum(panel.wide for panel in chart.panels)
        tall = sum(panel.tall for panel in chart.panels)
        rows = math.ceil((len(chart.panels) + tall - wide) / chart.columns) + 0.6 * wide
        height = round(min(280, max(150, 380 / max(rows, 1))))
        for live, panel in zip(self.panels, chart.panels, strict=False):
            if panel.tall:
                live.show(panel, hold_axes, NARROWEST / chart.columns, 2 * height + 20)
            elif panel.wide:
                live.show(panel, hold_axes, NARROWEST, round(max(105, 0.6 * height)))
            else:
                live.show(panel, hold_axes, NARROWEST / chart.columns, height)
        others = f"repeat({chart.columns - tall}, minmax(0, 1fr))"
        self.grid.layout.grid_template_columns = "auto " * tall + others
        self.grid.children = self.panels[: len(chart.panels)]
        self.legend.value = "".join(map(_legend_entry, chart.legend()))

    def _report(self, gesture: Gesture | None) -> None:
        before = self.chart
        try:
            if gesture is not None:
                self.on_gesture(gesture)
        finally:
            if self.chart is before:  # nothing was redrawn, so the handle goes back to its place
                self.show(before, hold_axes=True)


def _legend_entry(mark: Mark) -> str:
    colour = mark.colour
    match mark:
        case Band() | Bars():
            opacity = 0.3 if isinstance(mark, Band) else 1
            key = f'<rect x="3" y="1" width="16" height="10" fill="{colour}" opacity="{opacity}"/>'
        case Line():
            pen = f'stroke-width="{1.1 if mark.thin else 2.2}" stroke="{colour}"'
            key = f'<path d="M0 6h22" {pen} stroke-dasharray="{_DASHES[mark.style]}"/>'
        case Points():
            fill = "none" if mark.hollow else colour
            key = f'{_SHAPES[mark.marker]} stroke="{colour}" fill="{fill}"/>'
        case Handles():
            key = f'{_SHAPES["circle"]} stroke="{colour}" fill="none"/>'
        case _:
            key = ""
    swatch = f'<svg width="22" height="12">{key}</svg>'
    return f'<span class="varlab-key">{swatch}{escape(mark.label)}</span>'
