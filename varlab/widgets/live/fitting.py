"""Letting figures give up height, so that a crowded widget still fits the window.

Only the browser knows how the controls and the words wrap. So the kernel says how much the figures
can spare, and the browser takes as much of that as it needs.
"""

from collections.abc import Sequence

from varlab.display.chart import Chart, Panel

TITLE = 21  # pixels above a figure
ROOM = "max(680px, 100vh - 120px)"  # what JupyterLab leaves for a cell; 680 at 1280 x 800


def least_height(panel: Panel, height: int, margins: int, ticks: int) -> int:
    """Return the height down to which a figure keeps its shape, its ticks and its label."""
    if panel.square or panel.tall:
        return height
    return min(height, max(margins + max(52, 13 * ticks), height // 2, 7 * len(panel.y.label)))


def spare_height(chart: Chart, spare: Sequence[int]) -> int:
    """Add up, over the rows of the grid, what each of a row's figures can spare."""
    if any(panel.tall for panel in chart.panels):
        return 0
    rows: list[int] = []
    free = 0  # columns of the last row
    for panel, pixels in zip(chart.panels, spare, strict=False):
        span = chart.columns if panel.wide else 1
        if span > free:
            rows.append(pixels)
            free = chart.columns
        rows[-1], free = min(rows[-1], pixels), free - span
    return sum(rows)


def css_height(spare: int, above: int) -> str:
    """Return a height that fits the window less ``above`` pixels, or comes as near as it can.

    A browser without ``calc-size`` ignores it, and draws the figures in full.
    """
    return f"calc-size(auto, clamp(size - {spare}px, {ROOM} - {above}px, size))"
