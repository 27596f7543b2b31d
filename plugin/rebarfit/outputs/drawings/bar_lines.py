"""Bars as lines on a view, each in the pen that says what happened to it."""

from collections.abc import Callable

import numpy as np
import shapely

from rebarfit_geometry.arrays import Array, norm

from ...pipeline.outcome import Outcome
from ..overlay import polylines
from .sheet import Sheet

# Paper millimetres that a line may stray from its bar.
_ERROR = 0.06


def changed_bars(outcome: Outcome) -> Array:
    """For each bar of the layout, whether the fix added, moved or reshaped it."""
    edited = [edit.bar for edit in outcome.edits if not edit.new]
    return np.asarray((outcome.was < 0) | np.isin(outcome.was, edited))


def bars_with(outcome: Outcome, *remedies: str) -> Array:
    """The bars of the layout that were moved or reshaped by one of these remedies."""
    edited = [edit.bar for edit in outcome.edits if edit.remedy in remedies and not edit.new]
    return np.flatnonzero(np.isin(outcome.was, edited))


def pens_of(outcome: Outcome, unchanged: str = "bars") -> Array:
    """The name of a pen for each bar of the layout."""
    return np.where(outcome.was < 0, "new-bars", np.where(changed_bars(outcome), "changed-bars", unchanged))


def draw_bars(
    sheet: Sheet,
    outcome: Outcome,
    bars: Array,
    pens: Array | str,
    flat: Callable[[Array], Array],
    window: Array | None = None,
) -> None:
    """`flat` takes points to the sheet. Of bars that hide each other, one is drawn in each pen."""
    if not len(bars):
        return
    points, first = polylines(outcome.after.model.lines, bars, _ERROR * sheet.scale)
    points, seen = flat(points), set[tuple[str, bytes]]()
    names = [pens] * len(bars) if isinstance(pens, str) else pens[bars].tolist()
    for pen, line in zip(names, _simplified(points, first), strict=True):
        if (key := (pen, np.round(line).tobytes())) not in seen:
            seen.add(key)
            draw_clipped(sheet, pen, line, window)


def _simplified(points: Array, first: Array) -> list[Array]:
    """Each bar's points, or only the outermost two where it is bent square to the view and looks straight."""
    starts, owner = first[:-1], np.repeat(np.arange(len(first) - 1), np.diff(first))
    size = np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)
    order = np.lexsort((points[np.arange(len(points)), size.argmax(axis=1)[owner]], owner))
    ends = points[np.column_stack([order[starts], order[first[1:] - 1]])]
    way, offset = ends[:, 1] - ends[:, 0], points - ends[owner, 0]
    aside = np.abs(offset[:, 0] * way[owner, 1] - offset[:, 1] * way[owner, 0])
    straight = (np.maximum.reduceat(aside, starts) <= norm(way)).tolist()
    return [ends[k] if straight[k] else points[first[k] : first[k + 1]] for k in range(len(starts))]


def draw_clipped(sheet: Sheet, pen: str, line: Array, window: Array | None) -> None:
    """`window` is the low corner and the high corner of what is shown."""
    if window is None or ((line >= window[0]) & (line <= window[1])).all():
        sheet.line(pen, line)
        return
    for part in shapely.get_parts(shapely.clip_by_rect(shapely.linestrings(line), *window.ravel())):
        if part.length:
            sheet.line(pen, shapely.get_coordinates(part))


def draw_outline(sheet: Sheet, pen: str, figure: shapely.Geometry, window: Array | None = None) -> None:
    for ring in shapely.get_rings(shapely.get_parts(figure)):
        draw_clipped(sheet, pen, shapely.get_coordinates(ring), window)
