"""A result, and its picture in the document."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rebarfit import hosting

from . import drawing


@dataclass(frozen=True)
class Shown:
    """`path` is empty for the document's own model. `names` is empty unless that is Arch rebar."""

    result: Any = None
    path: str = ""
    names: dict[str, str] = field(default_factory=dict)
    is_proposal: bool = False

    @cached_property
    def bars(self) -> dict[tuple[str, int], Any]:
        return {(bar["guid"], bar["index"]): bar for bar in self.result.polylines()}

    @cached_property
    def cracks(self) -> list[hosting.CrackBand]:
        return hosting.crack_bands(self.result)


def draw(document: Any, shown: Shown, first: bool) -> None:
    """The view goes to the `first` result of a document."""
    result = shown.result
    changed = (
        {(bar["guid"], bar["index"]) for bar in result.polylines("changed")} if shown.is_proposal else set()
    )
    lines: dict[str, list[Any]] = {role: [] for role in ("Bars", "Proposal", "TopBars", "TopProposal")}
    for key, bar in shown.bars.items():
        if key in changed or shown.path:
            lines["Top" * bar["top_mat"] + ("Proposal" if key in changed else "Bars")].append(
                bar["points_mm"]
            )
    for role, own in lines.items():
        drawing.draw(document, role, own)
    # The top mat would hide the proposal under it. The tree shows it again.
    document.RebarfitTopBars.Visibility = not lines["Proposal"]
    drawing.draw(document, "Envelopes", (ring["points_mm"] for ring in result.polylines("envelopes")))
    drawing.draw(document, "ClashPoints", (np.array([each["point_mm"]]) for each in result.findings))
    drawing.draw(document, "Selection", [])
    drawing.draw_cracks(document, shown.cracks)
    if first:
        points = np.vstack([bar["points_mm"] for bar in shown.bars.values()])
        drawing.look_at(document, points.mean(axis=0), 1.2 * float(np.linalg.norm(np.ptp(points, axis=0))))
