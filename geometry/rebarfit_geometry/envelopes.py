"""The worst gap between a bar and a rigid cage that may be shifted, turned and leaned.

For one point of the bar and one of the cage the worst placement is known in closed form, so no
placement is sampled. What is left is to find the worst pair of points along two short chords.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import segments
from .arrays import Array, across, cross, dot, norm, unit
from .centrelines import Chords


class Play(NamedTuple):
    """How far a cage may be from where it is drawn. The turn is in radians, either way."""

    offset: float
    turn: float
    lean: float

    @property
    def spins(self) -> bool:
        return self.turn >= math.pi - 1e-9


@dataclass(frozen=True)
class Envelope:
    """A cage's chords in its own frame: the origin is the head, and z is the axis."""

    head: Array
    axes: Array
    chords: Chords
    play: Play
    # A foot or hoop may rest on a bar: a sideways shift cannot press it in. It rests if the two
    # overlap in height by no more than this share of their radii, and this many millimetres.
    resting: tuple[float, float] = (0.0, 0.0)

    def local(self, chords: Chords) -> Chords:
        start, end = (chords.start - self.head) @ self.axes.T, (chords.end - self.head) @ self.axes.T
        return replace(chords, start=start, end=end)

    @cached_property
    def radius(self) -> float:
        """The furthest that steel is from the axis, as drawn."""
        own = self.chords
        return float((np.maximum(norm(own.start[:, :2]), norm(own.end[:, :2])) + own.radius).max())

    @cached_property
    def heights(self) -> tuple[float, float]:
        low, high = height_ranges(self.chords)
        margin = float(self.chords.radius.max()) + self.play.lean * self.radius
        return float(low.min()) - margin, float(high.max()) + margin

    @cached_property
    def outer(self) -> float:
        """The furthest that steel can be from the axis, at any height."""
        return self.radius + self.reach(max(map(abs, self.heights)))

    def reach(self, height: float) -> float:
        return self.play.offset + self.play.lean * abs(height)

    def box(self, margin: float) -> tuple[Array, Array]:
        ends = self.head + np.outer(self.heights, self.axes[2])
        wide = self.outer * np.sqrt(np.maximum(1 - self.axes[2] ** 2, 0)) + margin
        return ends.min(axis=0) - wide, ends.max(axis=0) + wide

    @cached_property
    def swept(self) -> Chords:
        """The chords that matter. A cage that spins sweeps like bars into one surface."""
        own = self.chords
        if not self.play.spins:
            return own
        r0, r1 = norm(own.start[:, :2]), norm(own.end[:, :2])
        middle = norm(own.start[:, :2] + own.end[:, :2]) / 2
        level = (np.abs(r0 - r1) < 0.2) & (r0 - middle < 1.0)
        rings: list[list[float]] = []
        keys = np.column_stack(
            [np.round(np.maximum(r0, r1), 1), own.radius, *height_ranges(own), is_axial(own)]
        )
        for r, size, low, high, flat in sorted(set(map(tuple, keys[level].tolist()))):
            last = rings[-1] if rings else None
            if last and last[:2] == [r, size] and last[4] == flat and low <= last[3] + 1e-6:
                last[3] = max(last[3], high)
            else:
                rings.append([r, size, low, high, flat])
        table = np.array(rings).reshape(-1, 5)
        start, end = (np.column_stack([table[:, 0], 0 * table[:, 0], table[:, k]]) for k in (2, 3))
        flats = table[:, 4] > 0
        return Chords.join(
            [Chords(np.full(len(table), -1), start, end, table[:, 1], flats, flats), own[~level]]
        )


def height_ranges(chords: Chords) -> tuple[Array, Array]:
    a, b = chords.start[:, 2], chords.end[:, 2]
    return np.minimum(a, b), np.maximum(a, b)


def is_axial(chords: Chords) -> Array:
    return norm((chords.end - chords.start)[:, :2]) < 0.05


def _radial_ranges(start: Array, end: Array) -> tuple[Array, Array]:
    a, b = start[:, :2], end[:, :2]
    return norm(segments.nearest(np.zeros(2), a, b)), np.maximum(norm(a), norm(b))


class Meetings(NamedTuple):
    """Pairs of a bar's chord and a cage's chord that can touch. Points are in the cage's frame."""

    case: Array
    chord: Array
    cage_chord: Array
    gap: Array
    point: Array


def meetings(cases: Sequence[tuple[Envelope, Chords]]) -> Meetings:
    """Test each envelope against its own chords, which are given in its frame."""
    tables = [_candidates(case, *pair) for case, pair in enumerate(cases)]
    table = np.concatenate([np.zeros((0, 24)), *tables])
    gap, point = np.zeros(len(table)), np.zeros((len(table), 3))
    axial = norm(table[:, 6:8] - table[:, 9:11]) < 0.05
    for simple in (True, False):
        chosen = np.flatnonzero(axial == simple)
        for at in range(0, len(chosen), 4000):
            rows = chosen[at : at + 4000]
            gap[rows], point[rows] = _worst_with_flat_ends(table[rows], simple)
    meet = gap < -1e-6
    case, chord, cage_chord = table[meet, 21:].astype(np.int64).T
    return Meetings(case, chord, cage_chord, gap[meet], point[meet])


def _candidates(case: int, envelope: Envelope, bars: Chords) -> Array:
    """One row to a pair that cheap bounds cannot part; `_worst` names the columns."""
    cage, play = envelope.swept, envelope.play
    low, high = height_ranges(bars)
    inner, outer = _radial_ranges(bars.start, bars.end)
    bottom, top = envelope.heights
    near = np.flatnonzero(
        (inner - bars.radius < envelope.outer) & (low - bars.radius < top) & (high + bars.radius > bottom)
    )
    cage_low, cage_high = height_ranges(cage)
    margin = cage.radius + play.lean * envelope.radius
    i, j = np.nonzero(
        ((low - bars.radius)[near, None] < cage_high + margin)
        & ((high + bars.radius)[near, None] > cage_low - margin)
    )
    i = near[i]
    cage_inner, cage_outer = _radial_ranges(cage.start, cage.end)
    radii = bars.radius[i] + cage.radius[j]
    room = radii + play.offset + play.lean * (np.maximum(-low, high)[i] + radii)
    keep = (inner[i] - room < cage_outer[j]) & (outer[i] + room > cage_inner[j])
    height = np.maximum(low[i] - cage_high[j], cage_low[j] - high[i]) - play.lean * envelope.radius
    keep &= is_axial(cage)[j] | (height < radii * (1 - envelope.resting[0]) - envelope.resting[1])
    i, j, room = i[keep], j[keep], room[keep]
    if not play.spins:
        plan = segments.distance(bars.start[i, :2], bars.end[i, :2], cage.start[j, :2], cage.end[j, :2])
        keep = plan < room + 2 * cage_outer[j] * math.sin(play.turn / 2)
        i, j = i[keep], j[keep]
    rising = cage.end[j, 2] >= cage.start[j, 2]
    flat_bottom = np.where(rising, cage.opens[j], cage.closes[j])
    flat_top = np.where(rising, cage.closes[j], cage.opens[j])
    table = np.empty((len(i), 24))
    table[:, 0:3], table[:, 3:6] = bars.start[i], bars.end[i]
    table[:, 6:9], table[:, 9:12] = cage.start[j], cage.end[j]
    table[:, 12:14] = np.column_stack([bars.radius[i], cage.radius[j]])
    table[:, 14:17] = play
    table[:, 17:21] = np.column_stack([flat_bottom, flat_top, bars.opens[i], bars.closes[i]])
    table[:, 21], table[:, 22], table[:, 23] = case, i, j
    return table


def _worst_with_flat_ends(table: Array, axial: bool) -> tuple[Array, Array]:
    """A bar's end is a ball set back by its radius, together with the rim of its flat face."""
    gap, point = _worst(table, axial)
    for end, other, flag in ((slice(0, 3), slice(3, 6), 19), (slice(3, 6), slice(0, 3), 20)):
        rows = np.flatnonzero((gap < 0) & (table[:, flag] > 0) & (norm(point - table[:, end]) < 0.5))
        if not len(rows):
            continue
        body = table[rows]
        tip, radius = body[:, end].copy(), body[:, 12:13]
        run = body[:, other] - tip
        body[:, end] += unit(run) * np.minimum(radius, norm(run)[:, None])
        x = across(unit(run)) * radius
        y = cross(unit(run), x)
        angles = np.linspace(0, math.tau, 25)[:, None, None]
        ring = tip + np.cos(angles) * x + np.sin(angles) * y
        rim = np.tile(body, (24, 1))
        rim[:, 0:3], rim[:, 3:6], rim[:, 12] = ring[:-1].reshape(-1, 3), ring[1:].reshape(-1, 3), 0
        rim_gap = _worst(rim, axial)[0].reshape(24, -1).min(axis=0)
        gap[rows] = np.minimum(_worst(body, axial)[0], rim_gap)
    return gap, point


def _worst(table: Array, axial: bool) -> tuple[Array, Array]:
    count = len(table)
    start, run = table[:, 0:3], table[:, 3:6] - table[:, 0:3]
    # On either side of its nearest approach to the axis, a chord has one worst point.
    apex = np.clip(-dot(start[:, :2], run[:, :2]) / np.maximum(dot(run[:, :2], run[:, :2]), 1e-12), 0, 1)
    both = np.concatenate([table, table])
    low, high = np.concatenate([0 * apex, apex]), np.concatenate([apex, 0 * apex + 1])
    used = np.flatnonzero(high > low)
    gap, share = np.full(2 * count, np.inf), np.zeros(2 * count)
    gap[used], share[used] = _zoom(both[used], low[used], high[used], axial)
    best = np.arange(count) + count * (gap[count:] < gap[:count] - 1e-6)
    return gap[best], start + run * share[best, None]


def _zoom(table: Array, low: Array, high: Array, axial: bool) -> tuple[Array, Array]:
    """Narrow a grid over both chords onto the worst pair of points."""
    x, y, z, x1, y1, z1, qx, qy, qz, qx1, qy1, qz1, size, cage_size = (c[:, None] for c in table.T[:14])
    offset, turn, lean, flat_bottom, flat_top = (c[:, None] for c in table.T[14:19])
    steps = np.linspace(-1, 1, 9 if axial else 5)
    along, beside = (steps, steps) if axial else (g.ravel() for g in np.meshgrid(steps, steps))
    s, span, t, cage_span = (low + high) / 2, (high - low) / 2, np.full(len(low), 0.5), 0.5
    rows, partly = np.arange(len(low)), bool(((turn > 0) & (turn < math.pi - 1e-9)).any())
    for _ in range(9 if axial else 14):
        ss = np.clip(s[:, None] + span[:, None] * along, low[:, None], high[:, None])
        px, py, pz = x + (x1 - x) * ss, y + (y1 - y) * ss, z + (z1 - z) * ss
        if axial:
            cx, cy, cz = qx, qy, np.clip(pz, np.minimum(qz, qz1), np.maximum(qz, qz1))
        else:
            tt = np.clip(t[:, None] + cage_span * beside, 0, 1)
            cx, cy, cz = qx + (qx1 - qx) * tt, qy + (qy1 - qy) * tt, qz + (qz1 - qz) * tt
        r, cage_r = np.sqrt(px * px + py * py), np.sqrt(cx * cx + cy * cy)
        if partly:
            angle = np.abs(np.arctan2(px * cy - py * cx, px * cx + py * cy))
            plan = np.sqrt((r - cage_r) ** 2 + 4 * r * cage_r * np.sin(np.maximum(angle - turn, 0) / 2) ** 2)
        else:
            plan = np.where(turn > 0, np.abs(r - cage_r), np.sqrt((px - cx) ** 2 + (py - cy) ** 2))
        out = np.maximum(plan - offset - lean * np.abs(cz), 0)
        # A lean also lifts one side of the cage.
        rise = np.maximum(np.abs(pz - cz) - lean * cage_r, 0)
        gaps = np.sqrt(out * out + rise * rise) - cage_size
        if axial:
            past_flat = (np.where(pz > cz, flat_top, flat_bottom) > 0) & (rise > 0)
            gaps = np.where(past_flat, np.sqrt(np.maximum(out - cage_size, 0) ** 2 + rise * rise), gaps)
        # Of equally bad points, prefer the one nearest the cage as drawn.
        best = (gaps + 1e-7 * plan).argmin(axis=1)
        s, span = ss[rows, best], span / (4 if axial else 2)
        if not axial:
            t, cage_span = tt[rows, best], cage_span / 2
    return gaps[rows, best] - size[:, 0], s
