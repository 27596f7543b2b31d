"""Upright steel tubes, round or square, measured from their surface."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from rebarfit_geometry.arrays import Array, norm

from ..model import Model


@dataclass(frozen=True)
class Tube:
    """`width` is the outer diameter or side, and `outline` the outer face in plan."""

    member: int
    centre: Array
    outline: shapely.Polygon
    round: bool
    width: float
    wall: float
    bottom: float
    top: float

    @property
    def reach(self) -> float:
        return float(norm(shapely.get_coordinates(self.outline) - self.centre).max())


def find_tubes(model: Model) -> list[Tube]:
    tubes = []
    for number, member in enumerate(model.members):
        solid = member.solid
        size = solid.high - solid.low
        if not member.steel or size[2] < 0.5 * size[:2].max():
            continue
        # Diaphragms may be part of the same solid, so the tube is the least of several cuts.
        cuts = [solid.plan(solid.low[2] + share * size[2]) for share in (0.131, 0.377, 0.619, 0.853)]
        rings = [cut for cut in cuts if cut.geom_type == "Polygon" and len(cut.interiors) == 1]
        if len(rings) < 3 or any(ring.centroid.distance(rings[0].centroid) > 5 for ring in rings):
            continue
        ring = min(rings, key=lambda each: each.area)
        outline, centre = shapely.Polygon(ring.exterior), np.array(ring.centroid.coords[0])
        spokes, inner = (
            norm(shapely.get_coordinates(edge) - centre) for edge in (ring.exterior, ring.interiors[0])
        )
        is_round = len(spokes) > 10 and bool(outline.area > 0.94 * math.pi * spokes.max() ** 2)
        width = 2 * (float(spokes.mean()) if is_round else ring.exterior.distance(ring.centroid))
        wall = float(spokes.mean() - inner.mean()) if is_round else ring.exterior.distance(ring.interiors[0])
        tubes.append(
            Tube(
                number,
                centre,
                outline,
                is_round,
                round(width, 1),
                round(wall, 1),
                solid.low[2],
                solid.high[2],
            )
        )
    return tubes
