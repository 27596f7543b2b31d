"""What is drawn of a run, in the body's own coordinates: its cracks, its surface and its bars."""

from dataclasses import dataclass

import numpy as np

from rebarfit_analysis.solid.run import Run, State
from rebarfit_geometry.arrays import Array

# A narrower crack than this share of the wide ones would only fog the picture.
_FAINTEST = 0.03


@dataclass(frozen=True)
class Cracks:
    """Triangles, each with its width in mm and the face that it is part of."""

    triangles: Array
    widths: Array
    faces: Array

    @staticmethod
    def of(run: Run, state: State) -> "Cracks":
        widths = np.where(run.mesh.glued, 0, np.nan_to_num(state.widths))
        faces = np.flatnonzero(widths > max(_FAINTEST * np.quantile(widths, 0.995), 1e-4))
        triangles, rows = run.mesh.cells.face_triangles(run.mesh.faces.ends[faces])
        return Cracks(triangles, widths[faces[rows]], faces[rows])


def bar_lines(run: Run) -> Array:
    """Each link's two ends, shape (n, 2, 3)."""
    return np.stack([run.bars.points[run.bars.links[end]] for end in ("first", "second")], axis=1)


def displacement(run: Run, state: State, points: Array, cells: Array) -> Array:
    motion = state.motion[cells]
    return np.asarray(motion[:, :3] + np.cross(motion[:, 3:], points - run.mesh.centres[cells]))
