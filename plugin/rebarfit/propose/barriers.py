"""The slides of a bar that would bring it into another bar, a cage's envelope or steel."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from rebarfit_geometry import segments, sliding
from rebarfit_geometry.arrays import NONE, UP, Array, across, cross, dot, norm, rotation, unit
from rebarfit_geometry.centrelines import Chords
from rebarfit_geometry.envelopes import height_ranges, is_axial

from ..findings.pairs import PARALLEL, long_enough
from .scene import HARD, HOOPS, SPACING, STEEL, UPRIGHTS, Scene, label

# Chords stand in for arcs, so a layout keeps this much in hand.
MARGIN_MM = 0.5


class Barriers(NamedTuple):
    ranges: Array
    labels: Array

    @staticmethod
    def join(parts: Sequence[Barriers]) -> Barriers:
        return Barriers(
            np.vstack([np.zeros((0, 2)), *(part.ranges for part in parts)]),
            np.concatenate([NONE, *(part.labels for part in parts)]),
        )

    def shifted(self, by: float) -> Barriers:
        return Barriers(self.ranges + by, self.labels)

    def where(self, rows: Array) -> Barriers:
        return Barriers(self.ranges[rows], self.labels[rows])

    def free(self, places: Array) -> Array:
        return sliding.is_free(self.ranges, places)

    def costs(self, places: Array, here: float, penalties: Mapping[int, float], wary: bool = False) -> Array:
        """Infinite where there would be a new finding, else the penalties of the old ones that stay.

        The ranges do not tell an overlap's depth at a bend, so if `wary` the bar stays or clears it.
        """
        old = np.isin(self.labels, list(penalties))
        covers = (self.ranges[:, 0] < here) & (self.ranges[:, 1] > here)
        # A bar that lies along the slide, and is no finding now, is none anywhere along it.
        rail = covers & (self.ranges[:, 1] - self.ranges[:, 0] > 400) & (self.labels >> 40 == HARD)
        total = np.where(sliding.is_free(self.ranges[~old & ~rail], places) | (places == here), 0.0, np.inf)
        for name in set(self.labels[old].tolist()):
            ranges = self.ranges[self.labels == name]
            if penalties[name]:
                total += penalties[name] * ~sliding.is_free(ranges, places)
            low, high = ranges[:, 0].min(), ranges[:, 1].max()
            if name >> 40 == HARD and len(ranges) == 1 and high - low < 400:
                # An overlap that stays must not deepen.
                total[
                    np.minimum(places - low, high - places) > max(min(here - low, high - here), 0) + 0.25
                ] = np.inf
            elif name >> 40 == HARD and wary:
                bends = self.ranges[(self.labels == name) & ~rail]
                total[~sliding.is_free(bends, places) & (places != here)] = np.inf
        return total


def _pairs_in_line(own: Chords, others: Chords, way: Array, room: Array) -> tuple[Array, Array]:
    """The pairs whose boxes overlap when seen along `way`. `room` is for each of the others."""
    side = cross(UP, way) if abs(way[2]) < 0.01 else across(way)
    meet = np.ones((len(own), len(others)), dtype=bool)
    for axis in (side, cross(way, side)):
        a0, a1, b0, b1 = (ends @ axis for ends in (own.start, own.end, others.start, others.end))
        meet &= (np.minimum(a0, a1) - own.radius)[:, None] < np.maximum(b0, b1) + room
        meet &= (np.maximum(a0, a1) + own.radius)[:, None] > np.minimum(b0, b1) - room
    i, j = np.nonzero(meet)
    return i, j


def bar_barriers(scene: Scene, own: Chords, others: Chords, way: Array) -> Barriers:
    if not len(others):
        return Barriers.join([])
    limits = scene.limits
    i, j = _pairs_in_line(own, others, way, others.radius)
    a, b = own[i], others[j]
    flat = [point - np.outer(point @ way, way) for point in (a.start, a.end, b.start, b.end)]
    # A bar that only ever touches, as the next layer does, is never in the way.
    deep = segments.distance(*flat) < a.radius + b.radius - max(0.75 * limits.config.clash.overlap_mm, 0.3)
    a, b = a[deep], b[deep]
    rows, ranges = sliding.blocked(a.start, a.end, b.start, b.end, a.radius + b.radius, way)
    found = [Barriers(ranges, label(HARD, b.bar[rows]))]

    own, others = (
        each[norm(each.end - each.start) >= 0.9 * long_enough(each.radius)] for each in (own, others)
    )
    if not len(own) or not len(others):
        return found[0]
    error = 2 * limits.config.tolerance.bar_mm
    in_cage = (others.bar < len(scene.model)) & (scene.structure.cage_of.take(others.bar, mode="clip") >= 0)
    theirs = np.where(in_cage, limits.spacings(others.radius, column=True), limits.spacings(others.radius))
    clear = np.maximum(theirs, limits.spacings(own.radius).max()) + error
    i, j = _pairs_in_line(own, others, way, others.radius + clear)
    a, b, clear = own[i], others[j], clear[j]
    heading = unit(a.end - a.start)
    ends = [dot(points - a.start, heading) for points in (b.start, b.end)]
    shared = np.minimum(np.maximum(*ends), norm(a.end - a.start)) - np.maximum(np.minimum(*ends), 0)
    parallel = (norm(cross(heading, unit(b.end - b.start))) < PARALLEL) & (
        shared >= 0.9 * long_enough(np.maximum(a.radius, b.radius))
    )
    parallel &= np.abs(heading @ way) < 0.8
    a, b, clear = a[parallel], b[parallel], clear[parallel]
    rows, ranges = sliding.blocked(a.start, a.end, b.start, b.end, a.radius + b.radius + clear, way)
    a, b = a[rows], b[rows]
    # Touching is a lap or a bundle, so only the band between contact and clear is barred.
    touch, inner = sliding.blocked(a.start, a.end, b.start, b.end, a.radius + b.radius + 1.5, way)
    beyond = np.column_stack([inner[:, 1], ranges[touch, 1]])
    ranges[touch, 1] = inner[:, 0]
    return Barriers.join(
        [*found, Barriers(ranges, label(SPACING, b.bar)), Barriers(beyond, label(SPACING, b.bar[touch]))]
    )


def _cage_footprints(scene: Scene, number: int) -> tuple[Chords, Array, Array, Array]:
    """A cage as world chords whose radius is their reach in plan.

    Also each one's reach in height, its label, and the height of the head that a lean starts from.
    """
    envelope, cage = scene.structure.envelopes[number], scene.structure.cages[number]
    own, play = envelope.swept, envelope.play
    upright = is_axial(own) | np.isin(own.bar, cage.bars)
    tall = np.where(is_axial(own) & (own.opens | own.closes), 0, own.radius) + play.lean * envelope.radius
    if play.spins:
        ring = np.maximum(norm(own.start[:, :2]), norm(own.end[:, :2]))
        tall = tall + ring * math.sqrt(max(1 - cage.axes[2, 2] ** 2, 0))
        own = replace(own, start=own.start * UP, end=own.end * UP, radius=own.radius + ring)
    elif play.turn:
        count = math.ceil(2 * play.turn * envelope.radius / 10) + 1
        own = Chords.join(
            [
                own.moved(rotation(np.zeros(3), UP, angle))
                for angle in np.linspace(-play.turn, play.turn, count)
            ]
        )
        own, upright, tall = (
            replace(own, radius=own.radius + 0.5),
            np.tile(upright, count),
            np.tile(tall, count),
        )
    reach = (own.radius + play.offset) / cage.axes[2, 2] + MARGIN_MM
    world = replace(
        own, start=cage.head + own.start @ cage.axes, end=cage.head + own.end @ cage.axes, radius=reach
    )
    leans = np.tile([play.lean / cage.axes[2, 2] ** 2, cage.head[2]], (len(own), 1))
    return world, tall, np.where(upright, label(UPRIGHTS, number), label(HOOPS, number)), leans


class Footprints(NamedTuple):
    chords: Chords
    tall: Array
    labels: Array
    leans: Array


def footprints_in(scene: Scene, low: Array, high: Array, relief: float = 0.0) -> Footprints | None:
    """The envelopes and steel in a box. `relief` tries piles with that much less offset."""
    parts = []
    for number in scene.structure.envelope_index.within(low, high).tolist():
        if number not in scene.footprints:
            scene.footprints[number] = _cage_footprints(scene, number)
        chords, *rest = scene.footprints[number]
        cage = scene.structure.cages[number]
        eased = min(relief, cage.allowed.offset) if cage.kind == "pile" and not cage.as_built else 0.0
        parts.append((replace(chords, radius=chords.radius - eased), *rest))
    for member in scene.model.members_in(low, high, steel=True):
        solid = scene.model.members[member].solid
        hull = shapely.convex_hull(shapely.multipoints(solid.triangles.reshape(-1, 3)[:, :2]))
        ring = shapely.get_coordinates(hull)
        start, end = (
            np.column_stack([ends, np.full(len(ends), (solid.low[2] + solid.high[2]) / 2)])
            for ends in (ring[:-1], ring[1:])
        )
        count, never = len(start), np.zeros(len(start), dtype=bool)
        chords = Chords(
            np.full(count, -1),
            start,
            end,
            np.full(count, scene.structure.member_offsets[member] + 2),
            never,
            never,
        )
        parts.append(
            (
                chords,
                np.full(count, (solid.high[2] - solid.low[2]) / 2 - 2),
                np.full(count, label(STEEL, member)),
                np.zeros((count, 2)),
            )
        )
    if not parts:
        return None
    columns = list(zip(*parts, strict=True))
    return Footprints(Chords.join(columns[0]), *(np.concatenate(column) for column in columns[1:]))


def envelope_barriers(scene: Scene, own: Chords, prints: Footprints | None, way: Array) -> Barriers:
    """For a slide that is all but level. Each pair is cut to the heights that it shares, and met in plan."""
    if prints is None:
        return Barriers.join([])
    own = replace(own, radius=scene.limits.swept_radii(own.radius))
    (own_low, own_high), (low, high) = height_ranges(own), height_ranges(prints.chords)
    meet = ((own_low - own.radius)[:, None] < high + prints.tall) & (
        (own_high + own.radius)[:, None] > low - prints.tall
    )
    i, j = np.nonzero(meet)
    a, b, tall = own[i], prints.chords[j], prints.tall[j] + own.radius[i]
    a0, a1 = segments.part(
        a.start, a.end, *segments.clip(a.start[:, 2], a.end[:, 2], low[j] - tall, high[j] + tall)
    )
    bottom, top = np.minimum(a0[:, 2], a1[:, 2]) - tall, np.maximum(a0[:, 2], a1[:, 2]) + tall
    b0, b1 = segments.part(b.start, b.end, *segments.clip(b.start[:, 2], b.end[:, 2], bottom, top))
    lean, head = prints.leans[j].T
    room = a.radius + b.radius + lean * np.maximum(np.abs(b0[:, 2] - head), np.abs(b1[:, 2] - head))
    a0, a1, b0, b1 = (point * [1, 1, 0] for point in (a0, a1, b0, b1))
    level = float(norm(way[:2]))
    rows, ranges = sliding.blocked(a0, a1, b0, b1, room, way * [1, 1, 0] / level)
    return Barriers(ranges / level, prints.labels[j[rows]])
