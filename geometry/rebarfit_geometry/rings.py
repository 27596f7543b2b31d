"""The chance of meeting a ring of like bars that may stand at any angle, for many bars at once.

Beside straight cage bars, height plays no part, and a chord is a band with round ends in plan. For one
offset of the cage, that band covers a few arcs of the ring. The share of turns that hit is the length of
those arcs, once they are folded into one spacing of the bars. So only the offset needs a lattice.
"""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Array, norm, picked
from .centrelines import Chords
from .envelopes import height_ranges, is_axial


class Ring(NamedTuple):
    """So many `bars` of one `bar_radius`, evenly spaced at `radius` from the axis, between two heights."""

    radius: float
    bars: int
    bar_radius: float
    low: float
    high: float


def ring_of(cage: Chords) -> Ring | None:
    """The ring that a cage's straight bars make, if they make exactly one."""
    bars = cage[is_axial(cage)]
    if len(bars) < 3:
        return None
    (low, high), radii = height_ranges(bars), norm(bars.start[:, :2])
    angles = np.sort(np.arctan2(bars.start[:, 1], bars.start[:, 0]))
    uneven = np.ptp(angles - math.tau * np.arange(len(bars)) / len(bars)) * radii[0]
    if max(uneven, np.ptp(radii), np.ptp(bars.radius)) > 0.3:
        return None
    return Ring(float(radii.mean()), len(bars), float(bars.radius[0]), float(low.max()), float(high.min()))


def ring_chances(ring: Ring, offsets: Array, start: Array, end: Array, radius: Array) -> Array:
    """For bars that are each one straight line in plan. Points and offsets are complex numbers."""
    length = np.abs(end - start)
    along = np.where(length > 1e-6, (end - start) / np.maximum(length, 1e-6), 1)
    # In each bar's own axes, it runs from x0 to x1 at the level y. A row is a bar, and a column an offset.
    first, size = (start[:, None] - offsets) * along.conj()[:, None], np.float32(ring.radius)
    room = (radius + ring.bar_radius).astype(np.float32)
    # Only a band whose line cuts the ring can cover any of it.
    cuts = np.abs(first.imag) < size + room[:, None]
    bar, first = np.nonzero(cuts)[0], first[cuts]
    x0, y, room = first.real.astype(np.float32), first.imag.astype(np.float32), room[bar]
    x1, sines = (
        x0 + length.astype(np.float32)[bar],
        (np.clip((y + side * room) / size, -1, 1) for side in (-1, 1)),
    )
    edges = [(np.arcsin(sine), size * np.sqrt(1 - sine * sine)) for sine in sines]
    # The arcs of the right half of the ring, and then of the left half as seen in a mirror.
    arcs = [_arc(a, b, y, room, size, edges) for a, b in ((x0, x1), (-x1, -x0))]
    spacing = math.tau / ring.bars
    (begin, one), (other_begin, other) = ((low, np.clip(high - low, 0, spacing)) for low, high in arcs)
    apart = (np.pi - other_begin - other - begin) % spacing
    twice = np.clip(one - apart, 0, other) + np.clip(apart + other - spacing, 0, one)
    return np.asarray(np.bincount(bar, one + other - twice, len(start)) / (len(offsets) * spacing))


def _arc(
    x0: Array, x1: Array, y: Array, room: Array, size: np.float32, edges: list[tuple[Array, Array]]
) -> tuple[Array, Array]:
    """The least and the greatest angle, within a quarter turn of +x, at which the ring is in the band.

    `edges` has the angle and the x at which the ring crosses the line of each edge of the band.
    """
    # An end of the arc is where the ring crosses an edge of the band, or the circle round one of its ends.
    (below, at_below), (above, at_above) = edges
    in_below, in_above = ((x0 <= x) & (x <= x1) for x in (at_below, at_above))
    low = np.where(in_below, below, np.where(in_above, above, np.float32(np.inf)))
    high = np.where(in_above, above, np.where(in_below, below, np.float32(-np.inf)))
    for x in (x0, x1):
        out = np.sqrt(x * x + y * y)
        near = np.flatnonzero(np.abs(out - size) < room)
        out, own = out[near], room[near]
        half = np.arccos(np.clip((out * out + size * size - own * own) / (2 * out * size + 1e-6), -1, 1))
        middle = np.arctan2(y[near], x[near])
        first, last = np.maximum(middle - half, -np.pi / 2), np.minimum(middle + half, np.pi / 2)
        near, first, last = picked(first < last, near, first, last)
        low[near], high[near] = np.minimum(low[near], first), np.maximum(high[near], last)
    return np.where(low < high, low, 0), np.where(low < high, high, 0)
