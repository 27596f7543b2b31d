"""The cross-sections of a model's boxes."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import shapely

from rebarfit_geometry.arrays import Array, clusters, cross

from ..messages import say
from ..structure.corners import Corner, touching_with_walls
from ..structure.structure import Structure
from .slices import Slice, likeness, middle_of, outline_of, shafts_of, without_blinding

# Where a box is cut, as shares of its length. The usual one of these cuts is taken.
_TRIED = (0.11, 0.303, 0.497, 0.691, 0.887)


def _box_axes(corner: Corner) -> Array:
    across, up = corner.axes[0], corner.axes[1] * np.sign(corner.axes[1, 2])
    across = across * np.sign(across[np.abs(across).round(6).argmax()])
    return np.array([across, up, cross(up, across)])


def find_boxes(structure: Structure) -> tuple[list[Slice], list[Corner]]:
    """One slice for each stretch with one cross-section, and the corners that are part of no closed one."""
    model, corners, shafts = structure.model, structure.joints.corners, shafts_of(structure)
    found, unclosed, taken = list[Slice](), list[Corner](), set[int]()
    groups = [without_blinding(structure, members.tolist()) for members in touching_with_walls(model)]
    for number in sorted(range(len(corners)), key=lambda k: round(corners[k].length)):
        corner, axes = corners[number], _box_axes(corners[number])
        if number in taken:
            continue
        members = next((own for own in groups if corner.member in own), [corner.member])
        inside = shapely.Point((corner.axes[:2].sum(axis=0) * 20) @ axes[:2].T)
        places = [corner.origin + corner.axes[2] * share * corner.length for share in _TRIED]
        cuts = [shapely.get_parts(outline_of(model, members, [origin], axes)) for origin in places]
        closed = [
            (part, origin)
            for origin, parts in zip(places, cuts, strict=True)
            for part in parts
            if part.contains(inside) and any(shapely.Polygon(ring).area > 1e5 for ring in part.interiors)
        ]
        if not closed:
            unclosed.append(corner)
            continue
        outline, origin = sorted(closed, key=lambda each: each[0].area)[len(closed) // 2]
        low, high = sorted((corner.origin + np.outer([0, corner.length], corner.axes[2]) - origin) @ axes[2])
        box = Slice(structure.names[corner.member], "box", origin, axes, (low, high), members, outline, {})
        own = [k for k, each in enumerate(corners) if _is_corner_of(box, each)]
        whole = shapely.Polygon(outline.exterior)
        columns = [
            k
            for k in shafts
            if box.holds(middle_of(model, k))
            and shapely.contains_xy(whole, *box.local(middle_of(model, k))[:2])
        ]
        hosts = [k for k in members if not model.members[k].solid.section(origin, axes).is_empty]
        if len(hosts) > 1:
            lowest = min(hosts, key=lambda k: model.members[k].solid.low[2])
            box = replace(box, name=say("seismic.box_on", base=structure.names[lowest]))
        found += _with_columns(structure, replace(box, corners=own), columns)
        taken.update(own)
    return found, unclosed


def _with_columns(structure: Structure, box: Slice, columns: list[int]) -> list[Slice]:
    """A column carries the box as far as half way to the next in its row, as Iwata takes it.

    If a row has columns of several kinds, each kind gets a frame, with the widest spacing that it has.
    """
    places = box.local(np.array([middle_of(structure.model, k) for k in columns]).reshape(-1, 3))
    rows = []
    for line in clusters(places[:, 0], 300.0) if columns else ():
        stacks = sorted(
            (line[own] for own in clusters(places[line, 2], 300.0)), key=lambda own: places[own[0], 2]
        )
        along = np.array([places[own[0], 2] for own in stacks])
        widths = np.diff([box.band[0], *(along[1:] + along[:-1]) / 2, box.band[1]])
        kinds: dict[Hashable, list[tuple[list[int], float]]] = {}
        for stack, width in zip(stacks, widths.tolist(), strict=True):
            members = [columns[k] for k in stack]
            kinds.setdefault(frozenset(likeness(structure, k) for k in members), []).append((members, width))
        rows.append(
            [
                {
                    k: 1000 * box.metres / len(own) / max(w for _, w in own)
                    for members, _ in own
                    for k in members
                }
                for own in kinds.values()
            ]
        )
    count, found = max(map(len, rows), default=1), []
    for k in range(count):
        shafts = {member: times for row in rows for member, times in row[min(k, len(row) - 1)].items()}
        first = next((structure.names[next(iter(row[k]))] for row in rows if len(row) == count), "")
        name = say("seismic.box_at", box=box.name, column=first) if count > 1 else box.name
        found.append(replace(box, name=name, shafts=shafts))
    return found


def _is_corner_of(box: Slice, corner: Corner) -> bool:
    ends = box.local(corner.origin + np.outer([0, corner.length], corner.axes[2]))
    inside = box.local(corner.origin + corner.axes[:2].sum(axis=0) * 20)
    is_cut = abs(corner.axes[2] @ box.axes[2]) > 0.999 and ends[0, 2] * ends[1, 2] <= 0
    return bool(is_cut and shapely.contains_xy(box.outline, *inside[:2]))
