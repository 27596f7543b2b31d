"""Every frame of a model."""

from dataclasses import replace

from ..messages import say
from ..structure.structure import Structure
from .bents import find_bents
from .boxes import find_boxes
from .slices import Left, Slice, shafts_of


def find_slices(structure: Structure) -> tuple[list[Slice], list[Left]]:
    boxes, open_corners = find_boxes(structure)
    bents, left = find_bents(structure, {member for box in boxes for member in box.concrete})
    in_bents = {member for bent in bents for member in bent.concrete}
    open_members = dict.fromkeys(each.member for each in open_corners if each.member not in in_bents)
    left += [Left(structure.names[member], say("seismic.not_closed")) for member in open_members]
    framed = {member for each in (*boxes, *bents) for member in (*each.shafts, *each.concrete)}
    named = {each.name for each in left}
    left += [
        Left(structure.names[k], say("seismic.no_footing"))
        for k in (shafts_of(structure) if boxes or bents else ())
        if k not in framed and structure.names[k] not in named
    ]
    names = [each.name for each in (*boxes, *bents)]
    return [
        replace(each, name=say("places.numbered", name=each.name, number=names[: k + 1].count(each.name)))
        if names.count(each.name) > 1
        else each
        for k, each in enumerate([*boxes, *bents])
    ], left
