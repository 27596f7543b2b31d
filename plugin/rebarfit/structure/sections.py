"""A cut through the true concrete, and each bar that crosses it with the force that it can carry there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from rebarfit_geometry import paths
from rebarfit_geometry.arrays import Array, dot, unit
from rebarfit_geometry.solids import Solid

from .anchorage import HOOK_BEND, developed, in_concrete, needed_lengths, reach_from
from .assemblies import Joining, in_contact
from .duties import MATS, Duty
from .structure import Structure

# A bar that meets the cut more flatly than 70° from its normal is not counted.
_LEAST_COSINE = 0.34
# With more fresh concrete than this under it, a bar bonds less well.
_TOP_BAR_MM = 300.0
# The length to the outside of a hook, in diameters, that a bar needs for its whole force.
_BEFORE_BEND = 15.0
_FAR_MM = 1e7
_FULL = 0.995
# Bars within 15° of each other run alongside.
_ALONGSIDE = 0.966
_BY_DUTY = {True: (Duty.BOTTOM_MAT, Duty.BEAM_BOTTOM), False: (Duty.TOP_MAT, Duty.BEAM_TOP)}
_BY_HEIGHT = (Duty.CORNER_OUTER, Duty.TUBE_DIAGONAL)


@dataclass(frozen=True)
class Crossings:
    """One row to a bar that crosses a cut. `across` and `up` are its place in the cut's own axes.

    `cosine` is between the bar and the cut's normal. `developed` is the share of its yield force
    that its anchorage or lap develops on the weaker side. It `slips` if it would pull out before it yields.
    """

    bar: Array
    duty: Array
    across: Array
    up: Array
    cosine: Array
    diameter: Array
    fy: Array
    developed: Array
    slips: Array

    def __len__(self) -> int:
        return len(self.bar)

    def where(self, rows: Array) -> "Crossings":
        return Crossings(*(column[rows] for column in vars(self).values()))

    @property
    def areas(self) -> Array:
        """The area of straight, fully anchored steel that would pull as hard across the cut."""
        return np.asarray(np.pi / 4 * self.diameter**2 * self.cosine * self.developed)


class Steel(NamedTuple):
    """The tension steel of one face, as so much `area` of its weakest grade `fy` at the height `level`.

    `width` is that of the concrete there, and `depth` the mean distance from there to the other face.
    """

    area: float
    fy: float
    level: float
    width: float
    depth: float

    @property
    def ratio(self) -> float:
        return min(self.area / (self.width * self.depth), 1.0) if self.area else 0.0


NO_STEEL = Steel(0.0, 0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Section:
    outline: shapely.Geometry
    bars: Crossings

    def between(self, low: float, high: float) -> "Section":
        """A strip of the section."""
        inside = (self.bars.across >= low) & (self.bars.across <= high)
        left, _, right, _ = self._bounds
        if inside.all() and low <= left and high >= right:
            return self
        return Section(
            shapely.clip_by_rect(self.outline, low, -_FAR_MM, high, _FAR_MM), self.bars.where(inside)
        )

    def below(self, level: float) -> "Section":
        if level >= self._bounds[3]:
            return self
        outline = shapely.clip_by_rect(self.outline, -_FAR_MM, -_FAR_MM, _FAR_MM, level)
        return Section(outline, self.bars.where(self.bars.up < level))

    @cached_property
    def _bounds(self) -> tuple[float, float, float, float]:
        return (0.0, 0.0, 0.0, 0.0) if self.outline.is_empty else self.outline.bounds

    def face(self, bottom: bool) -> Crossings:
        """The bars that take tension when the bottom, or else the top, is stretched."""
        return self._bottom_face if bottom else self._face(False)

    @cached_property
    def _bottom_face(self) -> Crossings:
        """The struts of a cap ask for it pile after pile."""
        return self._face(True)

    def _face(self, bottom: bool) -> Crossings:
        duty, lower = self.bars.duty, self.bars.up < (self._bounds[1] + self._bounds[3]) / 2
        (mat, beam), (corner, diagonal) = _BY_DUTY[bottom], _BY_HEIGHT
        by_height = ((duty == corner) | (duty == diagonal)) & (lower == bottom)
        return self.bars.where((duty == mat) | (duty == beam) | by_height)

    def steel(self, bottom: bool) -> Steel:
        bars = self.face(bottom)
        forces = bars.areas * bars.fy
        if forces.sum() < 1 or self.outline.is_empty:
            return NO_STEEL
        level, fy = float(forces @ bars.up / forces.sum()), float(bars.fy.min())
        width = self._part(level - 0.5, level + 0.5).area
        concrete = self._part(level, _FAR_MM) if bottom else self._part(-_FAR_MM, level)
        if not width or not concrete.area:
            return NO_STEEL
        # A rib's flange is wider than the rib, and makes it no deeper.
        reach = self._bounds[3] - level if bottom else level - self._bounds[1]
        return Steel(float(forces.sum()) / fy, fy, level, width, min(concrete.area / width, reach))

    def with_bare_strips(self, bottom: bool) -> "Section":
        """The section as it acts where the widest strip with no bars of a face is too wide to bridge."""
        places, (left, low, right, high) = np.sort(self.face(bottom).across), self._bounds
        if not len(places) or self.outline.is_empty:
            return self
        edges = np.array([2 * left - places[0], *places, 2 * right - places[-1]])
        k = int(np.diff(edges).argmax())
        if bridged(float(edges[k + 1] - edges[k]), high - low) == 1:
            return self
        concrete = self.between(edges[k], edges[k + 1]).outline.area / (high - low)
        share = bridged(concrete * (2 if k in (0, len(places)) else 1), high - low)
        return Section(self.outline, replace(self.bars, developed=self.bars.developed * share))

    def _part(self, low: float, high: float) -> shapely.Geometry:
        return shapely.clip_by_rect(self.outline, -_FAR_MM, low, _FAR_MM, high)

    def as_rectangle(self, steel: Steel, sagging: bool, block_area: float) -> tuple[float, float]:
        """The width and effective depth of a rectangle with the same stress block and lever arm.

        Under a sloping top or a pedestal, the block is narrower than the section.
        """
        left, bottom, right, top = self._bounds
        reach = top - steel.level if sagging else steel.level - bottom
        if self.outline.area > 0.9999 * (right - left) * (top - bottom):
            return right - left, reach
        thin, thick, block = 0.0, reach, self.outline
        for _ in range(24):
            middle = (thin + thick) / 2
            block = self._part(top - middle, _FAR_MM) if sagging else self._part(-_FAR_MM, bottom + middle)
            thin, thick = (middle, thick) if block.area < block_area else (thin, middle)
        return block.area / thick, abs(block.centroid.y - steel.level) + thick / 2


def bridged(gap: float, thickness: float) -> float:
    """The share of the mean steel that serves the middle of a gap between bars.

    Load spreads at 45°, so a gap of two thicknesses is bridged. At four, nothing is counted.
    """
    return min(max(2 - gap / (2 * thickness), 0.0), 1.0)


def cut(
    structure: Structure,
    solids: Sequence[Solid],
    pieces: Array,
    origin: Array,
    axes: Array,
    whole: bool = False,
    within: tuple[float, float, float, float] | None = None,
) -> Section:
    """Cut solids, and some pieces of bars, by a plane. The rows of `axes` are across, up and its normal.

    Only what crosses inside the concrete is counted, unless the pieces are to be taken `whole`. `within`
    limits the cut to a rectangle: the least across and up, and then the greatest.
    """
    outlines = [solid.section(origin, axes) for solid in solids]
    outline = outlines[0] if len(outlines) == 1 else shapely.union_all(outlines)
    if within:
        outline = shapely.intersection(outline, shapely.box(*within))
    lines = structure.model.lines
    a, b = ((ends[pieces] - origin) @ axes[2] for ends in (lines.start, lines.end))
    ways = unit(lines.end[pieces] - lines.start[pieces])
    if structure.model.fittings:
        # Coupled bars meet in the middle of their coupler, whatever gap is drawn between them.
        owner = lines.owner[pieces]
        short = structure.ends.short[:, owner] * (pieces == [lines.first[owner], lines.first[owner + 1] - 1])
        a, b = a - short[0] * (ways @ axes[2]), b + short[1] * (ways @ axes[2])
    cosine = np.abs(ways @ axes[2])
    # Where a bar turns up into a leg, it is being anchored and no longer pulls across the cut.
    turns_up = lines.bent[pieces] & (np.abs(ways @ axes[1]) > 0.5)
    crosses = ((a < 0) != (b < 0)) & (cosine > _LEAST_COSINE) & ~turns_up
    pieces, shares, cosine = pieces[crosses], a[crosses] / (a - b)[crosses], cosine[crosses]
    points = paths.points_at(lines.start[pieces], lines.end[pieces], lines.sag[pieces], shares)
    places = (points - origin) @ axes[:2].T
    inside = shapely.contains_xy(outline, *places.T) | whole
    pieces, shares, cosine, places = (column[inside] for column in (pieces, shares, cosine, places))
    bars = lines.owner[pieces]
    diameter, fy = lines.diameter[bars], structure.fy[bars]
    full = np.ones(len(bars))
    found = Crossings(
        bars, structure.duty[bars], places[:, 0], places[:, 1], cosine, diameter, fy, full, full < 1
    )
    if len(found) and not outline.is_empty:
        found = _anchored(structure, outline, found, pieces, shares, abs(axes[1, 2]) > 0.5)
    return Section(outline, found)


def _anchored(
    structure: Structure,
    outline: shapely.Geometry,
    bars: Crossings,
    pieces: Array,
    shares: Array,
    is_upright: bool,
) -> Crossings:
    model, rule_set = structure.model, structure.limits.rule_set
    ways = unit(model.lines.end[pieces] - model.lines.start[pieces])
    laps = _laps_among(structure, pieces)
    confining = _confining(outline, bars, ways, [pair for pair, _ in laps])
    needed = needed_lengths(structure.limits, bars.diameter, bars.fy, confining)
    _, bottom, _, top = outline.bounds
    is_top_bar = is_upright & (bars.up - bottom > _TOP_BAR_MM) & (bars.up > (bottom + top) / 2)
    needed = needed * np.where(is_top_bar, rule_set.top_bar_factor, 1)
    reach = in_concrete(model, reach_from(model.lines, structure.ends, pieces, shares), pieces, shares)
    share = developed(reach, bars.diameter, needed).min(axis=0)
    # However long its leg, a mat's bar does not reach its yield right at the bend.
    before_bend = (reach.straight / bars.diameter + HOOK_BEND) / _BEFORE_BEND
    before_bend = np.where(reach.hooked, before_bend, 1).min(axis=0)
    share = np.where(np.isin(bars.duty, MATS), np.minimum(share, before_bend), share)
    slips = share < _FULL
    for pair, length in laps:
        # In a lap the two bars together are one, and only as strong as the lap.
        hooked = reach.hooked[reach.straight[:, pair].argmin(axis=0), pair].all()
        lap = min(length / (rule_set.lap_factor * needed[int(hooked), pair].max()), 1)
        share[pair] *= min(lap / max(share[pair].sum(), 1e-9), 1)
        slips[pair] = share[pair].sum() < _FULL
    return replace(bars, developed=share, slips=slips)


def _laps_among(structure: Structure, pieces: Array) -> list[tuple[list[int], float]]:
    """Each two of these pieces that are lapped, by their rows, and the length of their lap."""
    splices, row_of = structure.splices, dict(zip(pieces.tolist(), range(len(pieces)), strict=True))
    laps = splices.where((splices.joining == Joining.LAP) & np.isin(splices.piece_a, pieces))
    ends = zip(laps.piece_a.tolist(), laps.piece_b.tolist(), laps.shared.tolist(), strict=True)
    return [([row_of[one], row_of[other]], length) for one, other, length in ends if other in row_of]


def _confining(outline: shapely.Geometry, bars: Crossings, ways: Array, lapped: list[list[int]]) -> Array:
    """The lesser of each bar's cover and half its clear spacing. A bar that it laps does not crowd it."""
    radius = bars.diameter / 2
    cover = shapely.distance(outline.boundary, shapely.points(bars.across, bars.up)) - radius
    reach = (2 * cover + radius + radius.max())[:, None]
    across, up = bars.across[:, None] - bars.across, bars.up[:, None] - bars.up
    near = (np.abs(across) <= reach) & (np.abs(up) <= reach)
    for pair in lapped:
        near[pair, pair[::-1]] = False
    a, b = np.nonzero(near)
    apart = np.sqrt(across[a, b] ** 2 + up[a, b] ** 2) - radius[a] - radius[b]
    # Bars that cross at an angle meet at one point only.
    beside = ~in_contact(apart, radius[a]) & (np.abs(dot(ways[a], ways[b])) > _ALONGSIDE)
    np.minimum.at(cover, a[beside], apart[beside] / 2)
    return np.asarray(cover)
