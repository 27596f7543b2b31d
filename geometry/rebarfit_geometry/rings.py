"""The chance of meeting a ring of like bars that may stand at any angle, for many bars at once.

Beside straight cage bars, height plays no part, and a chord is a band with round ends in plan. For one
offset of the cage, that band covers a few arcs of the ring. The share of turns that hit is the length of
those arcs, once they are folded into one spacing of the bars. So only the offset needs a lattice.
"""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Array, norm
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
    first = ((start[:, None] - offsets) / along[:, None]).astype(np.complex64)
    x0, y, room = first.real, first.imag, (radius + ring.bar_radius)[:, None].astype(np.float32)
    x1, size = x0 + length[:, None].astype(np.float32), np.float32(ring.radius)
    below, above = (np.arcsin(np.clip((y + side * room) / size, -1, 1)) for side in (-1, 1))
    # The arcs of the right half of the ring, and then of the left half as seen in a mirror.
    arcs = [_arc(a, b, y, room, size, below, above) for a, b in ((x0, x1), (-x1, -x0))]
    spacing = math.tau / ring.bars
    (begin, one), (other_begin, other) = ((low, np.clip(high - low, 0, spacing)) for low, high in arcs)
    apart = (np.pi - other_begin - other - begin) % spacing
    twice = np.clip(one - apart, 0, other) + np.clip(apart + other - spacing, 0, one)
    return np.asarray((one + other - twice).mean(axis=1, dtype=float) / spacing)


def _arc(
    x0: Array, x1: Array, y: Array, room: Array, size: np.float32, below: Array, above: Array
) -> tuple[Array, Array]:
    """The least and the greatest angle, within a quarter turn of +x, at which the ring is in the band."""
    low, high = np.full_like(y, np.inf), np.full_like(y, -np.inf)
    # An end of the arc is where the ring crosses an edge of the band, or the circle round one of its ends.
    for angle in (below, above):
        x = size * np.cos(angle)
        crosses = (x0 <= x) & (x <= x1) & (below < above)
        low, high = (
            np.where(crosses, np.minimum(low, angle), low),
            np.where(crosses, np.maximum(high, angle), high),
        )
    for x in (x0, x1):
        out = np.sqrt(x * x + y * y)
        half = np.arccos(np.clip((out * out + size * size - room * room) / (2 * out * size + 1e-6), -1, 1))
        middle = np.arctan2(y, x)
        first, last = np.maximum(middle - half, -np.pi / 2), np.minimum(middle + half, np.pi / 2)
        low, high = (
            np.where(first < last, np.minimum(low, first), low),
            np.where(first < last, np.maximum(high, last), high),
        )
    return np.where(low < high, low, 0), np.where(low < high, high, 0)
