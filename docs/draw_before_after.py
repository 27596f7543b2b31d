"""Draw the README's picture from a real run: python docs/draw_before_after.py"""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import rebarfit

DOCS = Path(__file__).parent
SAMPLE = DOCS.parent / "ifc_samples" / "four_piles.ifc"
GREY, RED, BLUE, AMBER = "#8b949e", "#d1242f", "#0969da", "#f5c86b"


def draw(axes: Axes, result: rebarfit.Result, title: str) -> None:
    """The bottom mat in plan, over the rings that the cages can sweep."""
    clashing = {(each["a"]["guid"], each["a"]["index"]) for each in result.findings}
    moved = {(bar["guid"], bar["index"]) for bar in result.polylines("changed")}
    rings = [ring["points_mm"] for ring in result.polylines("envelopes")]
    for outer, inner in zip(rings[::4], rings[1::4], strict=True):
        axes.fill(*np.vstack([outer, inner[::-1]])[:, :2].T, color=AMBER, linewidth=0)
    level = [bar for bar in result.polylines() if np.ptp(bar["points_mm"][:, :2], axis=0).max() > 2000]
    lowest = min(bar["points_mm"][:, 2].min() for bar in level)
    for bar in level:
        if bar["points_mm"][:, 2].min() < lowest + 300:
            key = bar["guid"], bar["index"]
            colour = RED if key in clashing else BLUE if key in moved else GREY
            axes.plot(*bar["points_mm"][:, :2].T, color=colour, linewidth=1.1)
    axes.set_title(f"{title}: {len(result.findings) or 'no'} findings")
    axes.set_aspect("equal")
    axes.set_axis_off()


figure = Figure(figsize=(9, 4.9), layout="constrained")
left, right = figure.subplots(1, 2)
draw(left, rebarfit.check(SAMPLE), "As drawn")
draw(right, rebarfit.fix(SAMPLE), "After rebarfit fix")
key = {"Where a cage's bars can land": AMBER, "Can clash": RED, "Moved": BLUE, "Clear": GREY}
handles = [Line2D([], [], color=colour, linewidth=4, label=label) for label, colour in key.items()]
figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False)
figure.savefig(DOCS / "images" / "before-after.png", dpi=100, bbox_inches="tight")
