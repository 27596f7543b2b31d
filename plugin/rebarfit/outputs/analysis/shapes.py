"""What is drawn of a run, in the body's own coordinates: its cracks, its surface and its bars."""

from dataclasses import dataclass

import numpy as np

from rebarfit_analysis.solid.history import State
from rebarfit_analysis.solid.run import Run
from rebarfit_analysis.solid.trace import visible_cracks
from rebarfit_geometry.arrays import Array


@dataclass(frozen=True, eq=False)
class Cracks:
    """Triangles, each with its width in mm and the face that it is part of."""

    triangles: Array
    widths: Array
    faces: Array

    @staticmethod
    def of(run: Run, state: State) -> "Cracks":
        triangles, faces = visible_cracks(run, state)
        return Cracks(triangles, state.widths[faces], faces)


def bar_lines(run: Run) -> Array:
    """Each link's two ends, shape (n, 2, 3)."""
    return np.stack([run.bars.points[run.bars.links[end]] for end in ("first", "second")], axis=1)


def displacement(run: Run, state: State, points: Array, cells: Array) -> Array:
    motion = state.motion[cells]
    return np.asarray(motion[:, :3] + np.cross(motion[:, 3:], points - run.mesh.centres[cells]))
