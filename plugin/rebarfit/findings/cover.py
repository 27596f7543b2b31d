"""Bars that are too near the concrete's surface, or outside it."""

from typing import NamedTuple

import numpy as np

from rebarfit_geometry.arrays import Array, dot, least_of_each, norm
from rebarfit_geometry.centrelines import Centrelines

from ..model import Model
from ..recognise.hosts import members_at
from ..recognise.structure import Structure
from .finding import Finding
from .surfaces import Approaches, approaches

# Members closer together than this are cast as one.
_JOINT_MM = 3.0
# A bar this far from all concrete belongs to a member that is not in the model.
_ASTRAY_MM = 300.0


class Covers(NamedTuple):
    bar: Array
    member: Array
    cover: Array
    point: Array


def _in_concrete(model: Model, points: Array) -> Array:
    inside = np.zeros(len(points), dtype=bool)
    inside[members_at(model, points)[0]] = True
    return inside


def _stick_out(lines: Centrelines, near: Approaches) -> Array:
    """The length beyond a face that a bar crosses, counting a hook that stays outside."""
    forward = dot(near.heading, near.normal) > 0
    tip = np.where(
        forward[:, None], lines.end[lines.first[near.bar + 1] - 1], lines.start[lines.first[near.bar]]
    )
    before = lines.before[near.piece]
    rest = np.where(forward, lines.length[near.bar] - before - lines.piece_length[near.piece], before)
    stays_out = (near.through > 0) & (dot(tip - near.on_face, near.normal) > 6 * lines.radius[near.bar])
    return np.asarray(near.through + rest * (stays_out & ~lines.closed[near.bar]))


def covers_below(model: Model, lines: Centrelines, limit: Array) -> Covers:
    """The least cover of each of these bars, where it is below the bar's limit."""
    low, high = lines.boxes
    members = model.members_in(low.min(axis=0) - limit.max(), high.max(axis=0) + limit.max())
    near = approaches(model, lines, members, limit + lines.radius)
    # A starter bar leaves squarely and goes on for a lap. A bar that only pokes out is no starter.
    square = np.abs(dot(near.heading, near.normal)) > 0.5
    near = near.where(~(square & (_stick_out(lines, near) > np.maximum(150, 20 * lines.radius[near.bar]))))
    near = near.where(~_in_concrete(model, near.on_face + near.normal * _JOINT_MM + near.inward * 0.5))
    apart, half_width = norm(near.on_face - near.on_bar), near.half_width * lines.radius[near.bar]
    cover = (
        np.where(_in_concrete(model, near.on_bar + 0.01 * (near.on_bar - near.on_face)), apart, -apart)
        - half_width
    )
    cover = np.where(
        near.through > 0,
        np.minimum(
            cover, np.where(apart < 0.01, -near.through * np.abs(dot(near.heading, near.normal)), cover)
        ),
        cover,
    )
    rows = least_of_each(near.bar, cover)
    rows = rows[cover[rows] < limit[near.bar[rows]] - 0.5]
    return Covers(near.bar[rows], near.member[rows], cover[rows], near.on_bar[rows])


def cover_findings(structure: Structure) -> tuple[list[Finding], int]:
    """The findings, and how many bars have no concrete to be checked against."""
    model, lines = structure.model, structure.model.lines
    needed = structure.limits.cover(lines.radius)
    # A cage whose pile is not drawn runs through the faces of other members at will.
    bare = np.array([*(cage.member < 0 for cage in structure.cages), False])[structure.cage_of]
    found = covers_below(model, lines, needed)
    findings = {
        bar: Finding("cover", bar, member, cover, tuple(point), float(needed[bar]))
        for bar, member, cover, point in zip(*(column.tolist() for column in found), strict=True)
        if not (bare[bar] and cover < 0)
    }
    homeless = np.flatnonzero(structure.host < 0)
    tips = np.vstack([lines.start[lines.first[homeless]], lines.end[lines.first[homeless + 1] - 1]])
    homeless = homeless[~_in_concrete(model, tips).reshape(2, -1).any(axis=0)]
    loose = homeless[~bare[homeless]]
    if len(loose):
        astray = covers_below(model, lines.take(loose), np.full(len(loose), _ASTRAY_MM))
        for bar, member, cover, point in zip(
            loose[astray.bar].tolist(), *(column.tolist() for column in astray[1:]), strict=True
        ):
            if cover < 0:
                findings.setdefault(
                    bar, Finding("cover", bar, member, cover, tuple(point), float(needed[bar]))
                )
    return list(findings.values()), len(set(homeless.tolist()) - set(findings))
