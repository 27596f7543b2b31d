"""The concrete member that each bar lies in."""

import numpy as np

from rebarfit_geometry.arrays import Array, groups

from ..model import Model


def members_at(model: Model, points: Array) -> tuple[Array, Array]:
    """Each point with each concrete member that holds it."""
    found = [np.zeros((2, 0), dtype=np.int64)]
    if len(points) and model.members:
        point, member = model.member_index.pairs(points, points)
        for rows in groups(member):
            holder = model.members[member[rows[0]]]
            if not holder.steel:
                rows = rows[holder.solid.contains(points[point[rows]])]
                found.append(np.array([point[rows], member[rows]]))
    point, member = np.hstack(found)
    return point, member


def find_hosts(model: Model) -> Array:
    """The member that holds most of each bar's main piece, the smaller if two do, or -1."""
    lines = model.lines
    quarter = (
        (lines.end[lines.main_piece] - lines.start[lines.main_piece])
        * 0.3
        * ~lines.bent[lines.main_piece, None]
    )
    point, member = members_at(
        model, np.vstack([lines.middle - quarter, lines.middle, lines.middle + quarter])
    )
    count = max(len(model.members), 1)
    keys, votes = np.unique(point % len(model) * count + member, return_counts=True)
    volumes = np.array([each.solid.volume for each in model.members])
    order = np.lexsort((-volumes[keys % count], votes))
    host = np.full(len(model), -1)
    host[keys[order] // count] = keys[order] % count
    return host
