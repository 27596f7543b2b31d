"""A model and the plates of its config, as a problem for the solid analysis."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from rebarfit_analysis.solid.problem import Bar, Concrete, Plate, Problem
from rebarfit_geometry import paths
from rebarfit_geometry.arrays import Array

from ..errors import RebarfitError
from ..findings.copies import same_bar
from ..inputs.config import PlateSetting
from ..inputs.limits import Limits
from ..messages import say
from ..model.fittings import ALONG
from ..model.model import Model

_TOUCHING_MM, _CHORD_ERROR_MM, _SAME_BAR_MM = 1.0, 0.5, 2.0
STEEL_MODULUS_MPA = 200_000.0


@dataclass(frozen=True)
class Plated:
    """`members` and `bars` are the model's numbers of the problem's solids and bars."""

    problem: Problem
    members: list[int]
    bars: list[int]
    warnings: list[str]


def plated(model: Model, limits: Limits) -> Plated:
    config, materials = limits.config, limits.config.materials
    for unread in (*model.unread, *model.unread_members)[:1]:
        raise RebarfitError(say("analysis.unread", guid=unread.guid, reason=unread.reason))
    plates = [_plate(each) for each in config.plates]
    members = _loaded_members(model, plates)
    if not members:
        raise RebarfitError(say("analysis.plate_in_air", plate=1))
    solids = [model.members[member].solid for member in members]
    near = (
        np.unique(np.concatenate([model.lines.index.within(each.low, each.high) for each in solids]))
        if len(model)
        else np.zeros(0, dtype=np.int64)
    )
    kept = _without_copies(model, near)
    rank = {bar: k for k, bar in enumerate(kept)}
    ends = [
        [(seat.bar, seat.end) for seat in each.seats if seat.bar in rank and seat.end != ALONG]
        for each in model.fittings
    ]
    headed = {
        end
        for each, own in zip(model.fittings, ends, strict=True)
        if each.kind == "head" and each.is_strong
        for end in own
    }
    couplers = [
        ((rank[own[0][0]], own[0][1]), (rank[own[1][0]], own[1][1]))
        for each, own in zip(model.fittings, ends, strict=True)
        if each.joins and each.is_strong and len(own) == 2
    ]
    es = materials.es_mpa or STEEL_MODULUS_MPA
    bars = [
        Bar(
            paths.points(model.lines.path(bar), _CHORD_ERROR_MM),
            float(model.lines.diameter[bar]),
            limits.fy(model, bar),
            es,
            ((bar, 0) in headed, (bar, 1) in headed),
        )
        for bar in kept
    ]
    steel = sorted({each for solid in solids for each in model.members_in(solid.low, solid.high, steel=True)})
    warnings: list[str] = (
        [say("analysis.steel_left_out", name=model.member_name(steel[0]), count=len(steel))] if steel else []
    )
    if len(kept) < len(near):
        warnings.append(say("analysis.copies_left_out", count=len(near) - len(kept)))
    if not bars:
        warnings.append(say("analysis.no_bars"))
    concrete = Concrete.of(materials.fc_mpa, materials.ft_mpa, materials.ec_mpa)
    return Plated(Problem(solids, concrete, bars, plates, couplers), members, kept, warnings)


def _plate(setting: PlateSetting) -> Plate:
    corners, push = np.array([setting.from_mm, setting.to_mm]), np.array(setting.push)
    x, y, z = map(bool, setting.holds)
    return Plate(
        corners.min(axis=0),
        corners.max(axis=0),
        push,
        (x, y, z),
        np.linalg.norm(push) * np.array(setting.moment_per_force_mm),
    )


def _loaded_members(model: Model, plates: list[Plate]) -> list[int]:
    """The concrete under a plate, and all that may be joined to it."""
    waiting = [
        each
        for plate in plates
        for each in model.members_in(plate.low - _TOUCHING_MM, plate.high + _TOUCHING_MM)
    ]
    found: set[int] = set()
    while waiting:
        if (member := waiting.pop()) not in found:
            found.add(member)
            solid = model.members[member].solid
            waiting += model.members_in(solid.low - _TOUCHING_MM, solid.high + _TOUCHING_MM)
    return sorted(found)


def _without_copies(model: Model, bars: Array) -> list[int]:
    """A bar that is in the model twice would carry twice."""
    if len(bars) < 2:
        return list(bars.tolist())
    low, high = model.lines.bounds
    first, second = (
        KDTree(np.hstack([low[bars], high[bars]])).query_pairs(3 * _SAME_BAR_MM, output_type="ndarray").T
    )
    copies = second[same_bar(model.lines, bars[first], bars[second], _SAME_BAR_MM)] if len(first) else second
    return list(np.delete(bars, copies).tolist())
