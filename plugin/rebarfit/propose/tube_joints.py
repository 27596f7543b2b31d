"""Iwata's detail where slab bars meet a steel tube.

The bars stop and turn into a cage of hoops round the tube, and diagonal bars carry their force
past it, as round an opening.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from rebarfit_geometry import paths
from rebarfit_geometry.arrays import UP, Array, cross, norm, rotation, translation, unit
from rebarfit_geometry.centrelines import Chords
from rebarfit_rules.bar_sizes import JIS_BARS

from ..capacity.check import at_least
from ..capacity.plates import Plate
from ..edits import Edit, NewBar
from ..findings.inspection import Inspection
from ..progress import Progress
from ..recognise.steel_tubes import Tube
from .barriers import bar_barriers
from .proposal import Proposal, Remedy
from .scene import Scene
from .stacks import concrete_plan

_HOOP_PITCH_MM = 150.0
_REASON = "Iwata's detail (2021, section 5.5): "


class _NoRoom(Exception):
    pass


@dataclass(frozen=True)
class _Stop:
    """One side of a cut bar: its new path, and where its leg stands in plan."""

    bar: int
    path: Array
    leg: Array
    outward: Array
    anchored: float


def propose_tube_joints(inspection: Inspection, progress: Progress) -> Proposal:
    structure, proposal = inspection.structure, Proposal()
    if not structure.tubes:
        return proposal
    scene, lines = Scene(inspection), inspection.model.lines
    # A bar may cross several tubes, so each is cut from what the last one left of it.
    parts: dict[int, list[Array]] = {}
    for count, tube in enumerate(structure.tubes):
        progress("Detailing tube joints", count / len(structure.tubes))
        met = [each.a for each in inspection.of_kind("steel") if each.b == tube.member]
        level = [
            bar
            for bar in met
            if abs(lines.heading[bar, 2]) < 0.06 and structure.cage_of[bar] < 0 and structure.host[bar] >= 0
        ]
        for member in sorted({int(structure.host[bar]) for bar in level}):
            joint = _Joint(
                scene,
                tube,
                Plate(structure, member),
                [bar for bar in level if structure.host[bar] == member],
                dict(parts),
            )
            added, hidden = list(scene.added), scene.hidden.copy()
            try:
                proposal.extend(joint.detail())
                parts = joint.parts
            except _NoRoom as cause:
                scene.added, scene.hidden = added, hidden
                proposal.remedies.append(Remedy(joint.place, "none", f"Left as it is: {cause}."))
                proposal.left.update(
                    {(bar, "steel"): f"The tube's detail does not fit: {cause}." for bar in joint.bars}
                )
    for bar, own in parts.items():
        group, reason = (
            f"tubes in {structure.names[int(structure.host[bar])]}",
            _REASON + "the bar stops at the tube, and is bent into its hoop cage.",
        )
        proposal.edits.append(Edit("reshape", bar, "tube detail", reason, group, path=own[0]))
        new = NewBar(
            float(lines.radius[bar]), inspection.model.mark(bar), int(structure.host[bar]), "tube stopped bar"
        )
        proposal.edits += [
            Edit("add", bar, "tube detail", reason, group, path=path, new=new) for path in own[1:]
        ]
    return proposal


class _Joint:
    def __init__(
        self, scene: Scene, tube: Tube, plate: Plate, bars: list[int], parts: dict[int, list[Array]]
    ) -> None:
        self.scene, self.tube, self.plate, self.parts = scene, tube, plate, parts
        self.middle, self.limits, self.fy = sum(plate.levels) / 2, scene.limits, plate.fy
        # Inner layers first: the legs of the outer ones must then pass between them.
        self.bars = sorted(bars, key=lambda bar: abs(scene.drawn.middle[bar, 2] - self.middle))
        self.place, self.group = (
            f"{plate.name} at {scene.structure.names[tube.member]}",
            f"tubes in {plate.name}",
        )
        self.centre = np.append(tube.centre, 0.0)
        self.box = (
            np.append(tube.centre - 8000, plate.levels[0]),
            np.append(tube.centre + 8000, plate.levels[1]),
        )
        self.outline = concrete_plan(scene, *self.box, self.middle).union(tube.outline.buffer(100))
        own = [layer for layer in plate.layers if not scene.model.detail(layer.bars[0]).startswith("tube d")]
        faces = [(layer.height, float(scene.drawn.radius[layer.bars].max())) for layer in own]
        self.cover = min(min(z - r - plate.levels[0], plate.levels[1] - z - r) for z, r in faces)
        self.floor = max((z + r for z, r in faces if z < self.middle), default=plate.levels[0] + self.cover)
        self.ceiling = min(
            (z - r for z, r in faces if z >= self.middle), default=plate.levels[1] - self.cover
        )
        self.proposal = Proposal()

    def detail(self) -> Proposal:
        stops = [stop for bar in self.bars for stop in self._cut(bar)]
        if not stops:
            raise _NoRoom("the bars do not run straight up to the tube")
        self._hoops(stops)
        for bottom in (True, False):
            own = [stop for stop in stops if (self.scene.drawn.middle[stop.bar, 2] < self.middle) == bottom]
            if own:
                self._diagonals(own, bottom)
        reason = (
            f"{len(self.bars)} bars run into the tube, too far to be moved clear. They stop "
            "in a hoop cage, and diagonal bars replace them."
        )
        deviation = (
            "Iwata's tested joint outlasted its column, so the joint's own strength is "
            "unknown. The sizes here are rebarfit's design."
        )
        self.proposal.remedies.append(Remedy(self.place, "tube detail", reason, self.group, deviation))
        return self.proposal

    def _free(self, path: Array, radius: float, way: Array, slides: Array) -> Array:
        points = paths.points(path, 5.0)
        swept = np.vstack([points + way * slides.min(initial=0), points + way * slides.max(initial=0)])
        others = self.scene.others(swept.min(axis=0) - 150, swept.max(axis=0) + 150)
        return np.asarray(
            slides[bar_barriers(self.scene, Chords.of_path(path, radius + 0.3), others, way).free(slides)]
        )

    def _needed(self, radius: float, hooked: bool) -> float:
        return self.limits.anchorage(2 * radius, self.fy, self.cover, hooked)["length_mm"]

    def _cut(self, bar: int) -> list[_Stop]:
        scene, radius = self.scene, float(self.scene.drawn.radius[bar])
        tolerance = self.limits.config.tolerance
        zone = self.tube.outline.buffer(
            tolerance.column_offset_mm
            + tolerance.bar_mm
            + radius
            + self.limits.clear_spacing(2 * radius)["spacing_mm"]
        )
        scene.hidden[bar] = True
        stops, kept = [], []
        for path in self.parts.get(bar, [scene.path(bar)]):
            lengths = paths.piece_lengths(path[:, 0], path[:, 1], path[:, 2])
            crossing = shapely.intersection(shapely.linestrings(path[:, :2, :2]), zone)
            k = int(shapely.length(crossing).argmax())
            if not crossing[k].length:
                kept.append(path)
                continue
            scene.added = [each for each in scene.added if not np.array_equal(each[2].start[0], path[0, 0])]
            along = (shapely.get_coordinates(crossing[k]) - path[k, 0, :2]) @ unit(path[k, 1] - path[k, 0])[
                :2
            ]
            before, after = lengths[:k].sum() + along.min(), lengths[k:].sum() - along.max()
            for own, run, straight in (
                (path, before, along.min()),
                (paths.reverse(path), after, lengths[k] - along.max()),
            ):
                if straight > 20 * radius:
                    stops.append(self._stop(bar, paths.between(own, 0, run), radius))
                    kept.append(stops[-1].path)
                    scene.add(kept[-1], radius)
        if not kept:
            raise _NoRoom("a bar lies almost wholly in the tube")
        self.parts[bar] = kept
        return stops

    def _stop(self, bar: int, path: Array, radius: float) -> _Stop:
        tip, outward = path[-1, 1], unit(path[-1, 0] - path[-1, 1])
        bend = self.limits.bend_radius(2 * radius, self.fy) + radius
        rising = tip[2] < self.middle
        room = (self.ceiling - tip[2] if rising else tip[2] - self.floor) - radius - 5
        leg = min(room, max(math.ceil(self._needed(radius, True) / 10) * 10, bend + 24 * radius))
        if leg < bend + 8 * radius:
            raise _NoRoom("the slab is too thin for a lawful bend")
        hook = paths.filleted(
            np.array([tip + outward * (bend + 1), tip, tip + UP * leg * (1 if rising else -1)]), bend
        )
        slides = self._free(
            hook,
            radius,
            outward,
            np.arange(0, min(900, float(norm(path[-1, 1] - path[-1, 0])) - bend - 2), 5.0),
        )
        if not len(slides):
            raise _NoRoom("a bent leg finds no way between the other bars")
        hook = paths.moved(hook, translation(outward * slides[0]))
        whole = paths.tidy(
            np.concatenate([paths.between(path, 0, paths.length(path) - slides[0] - bend - 1), hook])
        )
        return _Stop(bar, whole, tip + outward * slides[0], outward, paths.length(hook) - bend - 1)

    def _add(self, path: Array, radius: float, mark: str, detail: str, reason: str) -> None:
        self.scene.add(path, radius)
        new = NewBar(radius, mark, self.plate.member, detail)
        self.proposal.edits.append(
            Edit("add", self.bars[0], "tube detail", _REASON + reason, self.group, path=path, new=new)
        )

    def _ring(self, offset: float, bend: float) -> Array:
        if self.tube.round:
            size = math.ceil((self.tube.width / 2 + offset) / 5) * 5
            return paths.arc(self.centre, np.array([size, 0.0, 0.0]), np.array([0.0, size, 0.0]), 0, math.tau)
        square = shapely.get_coordinates(
            self.tube.outline.minimum_rotated_rectangle.buffer(offset, join_style="mitre")
        )
        return paths.filleted(np.column_stack([square, np.zeros(len(square))]), bend)

    def _hoops(self, stops: list[_Stop]) -> None:
        """Closed hoops outside every leg, far enough out that each bar is anchored inside them."""
        radii = self.scene.drawn.radius[[stop.bar for stop in stops]]
        size = next(each for each in JIS_BARS if each.diameter >= max(radii.max(), 12))
        radius, bend = size.diameter / 2, self.limits.bend_radius(size.diameter, self.fy) + size.diameter / 2
        lacks = [
            max(self._needed(float(r), True) - stop.anchored, 0) for stop, r in zip(stops, radii, strict=True)
        ]
        points = np.array([stop.leg + stop.outward * lack for stop, lack in zip(stops, lacks, strict=True)])
        nearest = (
            float((shapely.distance(self.tube.outline, shapely.points(points[:, :2])) + radii).max())
            + radius
            + 1
        )
        heights = np.arange(
            self.floor + radius + 2 * radii.max() * 2 + 30, self.ceiling - radius - 4 * radii.max() - 30, 5.0
        )
        if not len(heights):
            heights = np.array([(self.floor + self.ceiling) / 2])
        for offset in nearest + np.arange(0, 400, 20.0):
            ring = self._ring(offset, bend)
            free = (
                self._free(paths.moved(ring, translation(UP * heights[0])), radius, UP, heights - heights[0])
                + heights[0]
            )
            inside = self.outline.buffer(-self.cover - radius).contains(
                shapely.LineString(paths.points(ring)[:, :2])
            )
            if inside and len(free) > 0.5 * len(heights):
                break
        else:
            raise _NoRoom("no hoop fits round the legs with cover")
        last = -math.inf
        for height in free:
            if height >= last + _HOOP_PITCH_MM:
                self._add(
                    paths.moved(ring, translation(UP * height)),
                    radius,
                    f"TH-{paths.length(ring):.0f}",
                    "tube hoop",
                    "a closed hoop holds the bent ends.",
                )
                last = height
        enclosed = shapely.Polygon(paths.points(ring)[:, :2])
        inside = [
            stop.anchored
            + enclosed.intersection(
                shapely.LineString([stop.leg[:2], (stop.leg + stop.outward * 1e4)[:2]])
            ).length
            for stop in stops
        ]
        worst = int(np.argmin(np.array(inside) / radii))
        made = self.limits.anchorage(2 * float(radii[worst]), self.fy, self.cover, hooked=True)
        self.proposal.checks.append(
            (
                self.group,
                at_least(
                    made,
                    f"{self.place}, stopped bars",
                    "length_mm",
                    inside[worst],
                    "fail",
                    "Measured inside the hoops.",
                ),
            )
        )

    def _diagonals(self, stops: list[_Stop], bottom: bool) -> None:
        """Four sides of bars at 45°. Each gives half its area to either direction."""
        lines = self.scene.drawn
        bars = np.unique([stop.bar for stop in stops])
        radius, heading = float(lines.radius[bars].max()), lines.heading[bars[0]] * [1, 1, 0]
        along = np.abs(lines.heading[bars] @ heading) > 0.7
        lost = max(float((lines.radius[bars[own]] ** 2).sum()) for own in (along, ~along))
        count = math.ceil(lost / (2 * radius**2) - 1e-6)
        bend = self.limits.bend_radius(2 * radius, self.fy) + radius
        gap = max(abs((stop.leg - self.centre) @ stop.outward) for stop in stops) + bend
        for family, angle in enumerate((math.pi / 4, 3 * math.pi / 4)):
            way = rotation(np.zeros(3), UP, angle)[:3, :3] @ unit(heading)
            for sign in (1, -1):
                self._side(way, sign * cross(UP, way), bottom, family, radius, count, gap)

    def _side(
        self, way: Array, outward: Array, bottom: bool, family: int, radius: float, count: int, gap: float
    ) -> None:
        pitch = (
            math.ceil(max(2 * radius + self.limits.clear_spacing(2 * radius)["spacing_mm"] + 1, 100) / 5) * 5
        )
        start = (
            float(((shapely.get_coordinates(self.tube.outline) - self.tube.centre) @ outward[:2]).max())
            + self.limits.config.tolerance.column_offset_mm
            + 4 * radius
            + 30
        )
        room, anchor = self.outline.buffer(-self.cover - radius), self._needed(radius, False)
        for tier in range(family, 8, 2):
            height = (
                self.floor + radius * (2 * tier + 1) + 0.2 * (tier + 1)
                if bottom
                else self.ceiling - radius * (2 * tier + 1) - 0.2 * (tier + 1)
            )
            base, offsets, found = (
                self.centre + UP * height,
                np.arange(start, start + gap + 1500, 5.0),
                list[Array](),
            )
            while len(offsets) and len(found) < count:
                # Long enough to cross every section where bars are missing, and be anchored beyond.
                half = math.ceil((offsets[0] + count * pitch + math.sqrt(2) * gap + anchor) / 250) * 250
                offsets = self._free(
                    paths.polyline(base + np.outer([-half, half], way)), radius, outward, offsets
                )
                if not len(offsets):
                    break
                middle = base + outward * offsets[0]
                cut = [
                    part
                    for part in shapely.get_parts(
                        room.intersection(shapely.LineString((middle + np.outer([-half, half], way))[:, :2]))
                    )
                    if part.distance(shapely.Point(middle[:2])) < 1
                ]
                ends = (
                    np.sort((shapely.get_coordinates(cut[0])[[0, -1]] - middle[:2]) @ way[:2])
                    if cut
                    else np.zeros(2)
                )
                if min(-ends[0], ends[1]) < offsets[0] + math.sqrt(2) * gap:
                    break
                found.append(paths.polyline(middle + np.outer(np.trunc(ends / 50) * 50, way)))
                offsets = offsets[offsets >= offsets[0] + pitch]
            if (
                len(found) == count
                and self.floor < height < self.ceiling
                and (height < self.middle) == bottom
            ):
                for path in found:
                    self._add(
                        path,
                        radius,
                        f"TD-{paths.length(path):.0f}",
                        "tube diagonal",
                        "a diagonal bar replaces the interrupted steel.",
                    )
                return
        raise _NoRoom("the diagonal bars find no room between the tube, the other bars and the slab's edge")
