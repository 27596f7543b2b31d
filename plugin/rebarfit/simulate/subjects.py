"""The footings, corners and tube joints of a model, each with its twin in another model."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from rebarfit_geometry.arrays import Array, norm
from rebarfit_geometry.solids import Solid

from ..capacity.tubes.tube_checks import plates_round
from ..errors import RebarfitError
from ..messages import say
from ..messages.words import in_each_language, listed
from ..structure.cages import matches
from ..structure.corner_bars import CornerBars
from ..structure.corners import Corner
from ..structure.load_cases import find_load_cases
from ..structure.structure import Structure
from .corner_rig import corner_cuts, slice_of
from .cut_out import CutOut, Kind, NotCut
from .footing_rig import footing_cuts
from .tube_rig import tube_cuts

# Twins are found by their place, since an exporter may give new names and GlobalIds.
_SAME_PLACE_MM = 300.0


class _Found(NamedTuple):
    """`owner` is the structure's name in the checks, and `labels` all that `--on` may call it."""

    name: str
    kind: Kind
    owner: str
    labels: list[str]
    place: Array
    corner: Corner | None = None
    cuts: Callable[[], list[CutOut]] = list


@dataclass(frozen=True)
class Subject:
    """`cases` has, for each load case, the model's cut-out and then the reference's if there is one.

    It is empty if the structure cannot be cut out, and `reason` then says why.
    """

    name: str
    kind: Kind
    owner: str
    cases: list[list[CutOut]]
    reason: str = ""
    corner: Corner | None = None


def find_subjects(structure: Structure, reference: Structure | None, on: Sequence[str]) -> list[Subject]:
    own, others = list(_found(structure)), list(_found(reference)) if reference else []
    twins = [_twin(each, others) for each in own]
    lost = [each for each in others if not any(each is twin for twin in twins)]
    for pattern in on:
        if not any(_is_picked(each, [pattern]) for each in (*own, *lost)):
            names = [each.name for each in own[:12]] + ["…"] * (len(own) > 12)
            raise RebarfitError(
                say("proof.no_match", on=pattern, names=listed(names or [say("structure.none")]))
            )
    subjects = []
    for each, twin in zip(own, twins, strict=True):
        if _is_picked(each, on):
            try:
                cases, reason = _cases(structure, each, reference, twin), ""
            except NotCut as refusal:
                cases, reason = [], refusal.args[0]
            subjects.append(Subject(each.name, each.kind, each.owner, cases, reason, each.corner))
    return subjects + [
        Subject(each.name, each.kind, each.owner, [], say("proof.only_in_reference"))
        for each in lost
        if _is_picked(each, on)
    ]


def _is_picked(found: _Found, on: Sequence[str]) -> bool:
    return not on or any(matches(label, pattern) for label in found.labels for pattern in on)


def _found(structure: Structure) -> Iterator[_Found]:
    cases, members = find_load_cases(structure), structure.model.members

    def labels(name: str, member: int) -> list[str]:
        return [*in_each_language(name), structure.names[member], members[member].name, members[member].guid]

    for footing in structure.footings:
        name, place = footing.name, np.append(footing.centre, footing.soffit)
        cuts = partial(footing_cuts, structure, footing, cases.footings.get(footing.member, []))
        yield _Found(name, "footing", name, labels(name, footing.member), place, cuts=cuts)
    for corner in structure.joints.corners:
        place = corner.origin + corner.axes[2] * corner.length / 2
        yield _Found(corner.name, "corner", corner.name, labels(corner.name, corner.member), place, corner)
    for tube in (each for each in structure.tubes if not structure.is_pile(each)):
        owner = structure.names[tube.member]
        slabs = {each.member: members[each.member].solid for each in plates_round(structure, tube)}
        for member, slab in slabs.items():
            # A girder or a pedestal is cut out with its slab.
            if not any(_is_part_of(slab, other) for other in slabs.values()):
                name = say("tubes.joint", slab=structure.names[member], tube=owner)
                cuts = partial(tube_cuts, structure, tube, member, cases.tubes.get(tube.member, []))
                yield _Found(
                    name,
                    "tube",
                    owner,
                    labels(name, tube.member),
                    np.append(tube.centre, slab.low[2]),
                    cuts=cuts,
                )


def _is_part_of(solid: Solid, other: Solid) -> bool:
    return bool(
        other.volume > solid.volume and other.low[2] < solid.high[2] + 5 and solid.low[2] < other.high[2] + 5
    )


def _twin(found: _Found, others: list[_Found]) -> _Found | None:
    alike = [
        each for each in others if each.kind == found.kind and norm(each.place - found.place) < _SAME_PLACE_MM
    ]
    return min(alike, key=lambda each: float(norm(each.place - found.place)), default=None)


def _cases(
    structure: Structure, found: _Found, reference: Structure | None, twin: _Found | None
) -> list[list[CutOut]]:
    sides = [(structure, found)]
    if reference:
        if twin is None:
            raise NotCut(say("proof.not_in_reference"))
        sides.append((reference, twin))
    corners = [(own, each.corner) for own, each in sides if each.corner]
    if corners:
        stretch = slice_of([CornerBars.of(own.model, corner) for own, corner in corners[::-1]])
        cuts = [corner_cuts(own, corner, stretch) for own, corner in corners]
    else:
        cuts = [each.cuts() for _, each in sides]
    if [str(each.case) for each in cuts[0]] != [str(each.case) for each in cuts[-1]]:
        raise NotCut(say("proof.other_cases"))
    return [list(case) for case in zip(*cuts, strict=True)]
