"""A slow, plain reader and distance check that shares no code with the product."""

from dataclasses import dataclass

import ifcopenshell
import ifcopenshell.util.placement as placements
import ifcopenshell.util.unit
import numpy as np


@dataclass
class Rod:
    guid: str
    index: int
    mark: str
    radius: float
    points: np.ndarray

    @property
    def length(self):
        return np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum()

    @property
    def longest(self):
        k = np.linalg.norm(np.diff(self.points, axis=0), axis=1).argmax()
        return self.points[k], self.points[k + 1]


def _arc(centre, x, y, sweep):
    angles = np.linspace(0, sweep, max(int(abs(sweep) / 0.1), 2) + 1)[:, None]
    return centre + np.cos(angles) * x + np.sin(angles) * y


def _through(a, b, c):
    normal = np.cross(b - a, c - b)
    centre = np.linalg.solve([b - a, c - b, normal], [(b @ b - a @ a) / 2, (c @ c - b @ b) / 2, normal @ a])
    x = a - centre
    y = np.cross(normal / np.linalg.norm(normal), x)
    return _arc(centre, x, y, np.arctan2((c - centre) @ y, (c - centre) @ x) % (2 * np.pi))


def _curve(curve):
    if curve.is_a("IfcPolyline"):
        return np.array([point.Coordinates for point in curve.Points])
    if curve.is_a("IfcTrimmedCurve"):
        frame, radius = placements.get_axis2placement(curve.BasisCurve.Position), curve.BasisCurve.Radius
        begin, end = (
            next(t.wrappedValue for t in trim if t.is_a("IfcParameterValue"))
            for trim in (curve.Trim1, curve.Trim2)
        )
        x, y = frame[:3, 0] * radius, frame[:3, 1] * radius
        return _arc(
            frame[:3, 3],
            np.cos(begin) * x + np.sin(begin) * y,
            np.cos(begin) * y - np.sin(begin) * x,
            end - begin,
        )
    if curve.is_a("IfcCompositeCurve"):
        parts = [_curve(segment.ParentCurve) for segment in curve.Segments]
    else:
        points = np.array(curve.Points.CoordList)
        chosen = [
            (each.is_a("IfcArcIndex"), points[np.array(each.wrappedValue) - 1])
            for each in curve.Segments or ()
        ]
        parts = [_through(*own) if is_arc else own for is_arc, own in chosen] or [points]
    return np.vstack([parts[0], *(part[1:] for part in parts[1:])])


def _solids(items, matrix):
    for item in items:
        if item.is_a("IfcMappedItem"):
            inner = matrix @ placements.get_mappeditem_transformation(item)
            yield from _solids(item.MappingSource.MappedRepresentation.Items, inner)
        else:
            yield item, matrix


def read(path):
    """Swept-disk bars as fine polylines, in world millimetres."""
    file, rods = ifcopenshell.open(str(path)), []
    scale = 1000 * ifcopenshell.util.unit.calculate_unit_scale(file)
    for bar in file.by_type("IfcReinforcingBar"):
        world = placements.get_local_placement(bar.ObjectPlacement)
        for index, (solid, matrix) in enumerate(_solids(bar.Representation.Representations[0].Items, world)):
            points = (_curve(solid.Directrix) @ matrix[:3, :3].T + matrix[:3, 3]) * scale
            rods.append(Rod(bar.GlobalId, index, bar.Name, solid.Radius * scale, points))
    return rods


def _point_to_segment(p, a, b):
    share = np.clip(((p - a) * (b - a)).sum(-1) / ((b - a) ** 2).sum(-1), 0, 1)
    return np.linalg.norm(p - a - share[..., None] * (b - a), axis=-1)


def apart(a, b, c, d):
    """Between segments ab and cd: at an end of one, or else along their common normal."""
    best = np.minimum.reduce(
        np.broadcast_arrays(
            _point_to_segment(a, c, d),
            _point_to_segment(b, c, d),
            _point_to_segment(c, a, b),
            _point_to_segment(d, a, b),
        )
    )
    normal = np.cross(b - a, d - c)
    size = (normal**2).sum(-1) + 1e-30
    s, t = ((np.cross(c - a, run) * normal).sum(-1) / size for run in (d - c, b - a))
    inside = (s > 0) & (s < 1) & (t > 0) & (t < 1) & (size > 1e-3)
    return np.where(inside, np.abs(((c - a) * normal).sum(-1)) / np.sqrt(size), best)


def gap(one, other):
    """With round ends, so never more than the true gap."""
    return (
        apart(one.points[:-1, None], one.points[1:, None], other.points[:-1], other.points[1:]).min()
        - one.radius
        - other.radius
    )


def near_pairs(rods, reach=0.0):
    low, high = (
        np.array([pick(rod.points, axis=0) + sign * rod.radius for rod in rods])
        for pick, sign in ((np.min, -1), (np.max, 1))
    )
    meet = ((low[:, None] < high + reach) & (high[:, None] + reach > low)).all(axis=2)
    return [(rods[i], rods[j]) for i, j in zip(*np.nonzero(np.triu(meet, 1)), strict=True)]


def overlaps(rods, depth=2.0):
    found = {frozenset([(a.guid, a.index), (b.guid, b.index)]): gap(a, b) for a, b in near_pairs(rods)}
    return {pair: value for pair, value in found.items() if value < -depth}


def random_cages(feet, tops, head, rng, count, offset=100.0, lean=0.0):
    """A rigid cage shifted, turned and leaned at random: its bars' ends, shape (count, bars, 3)."""
    shifts = rng.normal(0, offset / 2, (3 * count, 2))
    shifts = shifts[np.linalg.norm(shifts, axis=1) <= offset][:count]
    placed = []
    for (dx, dy), turn, bearing in zip(shifts, *rng.uniform(0, 2 * np.pi, (2, count)), strict=True):

        def about_z(angle):
            return np.array(
                [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]]
            )

        tilt = np.arctan(lean)
        about_x = np.array([[1, 0, 0], [0, np.cos(tilt), -np.sin(tilt)], [0, np.sin(tilt), np.cos(tilt)]])
        matrix = about_z(bearing) @ about_x @ about_z(turn)
        placed.append([(ends - head) @ matrix.T + head + [dx, dy, 0] for ends in (feet, tops)])
    return np.array(placed).transpose(1, 0, 2, 3)


def hits(rod, feet, tops, radius):
    """For each placement of a cage, whether the rod meets it. `radius` is the two bars' together."""
    centre, found = (feet + tops).mean(axis=(0, 1))[:2] / 2, np.zeros(len(feet), dtype=bool)
    reach = np.linalg.norm(np.concatenate([feet, tops])[..., :2] - centre, axis=-1).max() + radius
    for a, b in zip(rod.points[:-1], rod.points[1:], strict=True):
        flat = b[:2] + 1e-9
        if _point_to_segment(centre, a[:2], flat) < reach and min(a[2], b[2]) < tops[..., 2].max() + radius:
            found |= (apart(a, b, feet, tops) < radius).any(axis=1)
    return found


def loosest_tie(rods, tie_mark, bar_mark):
    """How far the worst of these ties is from its nearest bar of a mark, between centrelines."""
    starts, ends = np.array([rod.longest for rod in rods if rod.mark == bar_mark]).transpose(1, 0, 2)
    ties = [rod.points[:, None] for rod in rods if rod.mark == tie_mark]
    return max(apart(tie[:-1], tie[1:], starts, ends).min() for tie in ties)
