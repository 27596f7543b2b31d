"""The checks that each kind of structure needs before it may be called strong enough."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from ..messages import say
from ..messages.words import check_title
from .assessment import StructureKind
from .check import Check, not_checked

_ON_PILES = (
    "statics",
    "flexure",
    "shear",
    "column-punching",
    "column-bearing",
    "column-anchorage",
    "strut-and-tie",
    "struts",
    "pile-punching",
    "pile-bearing",
    "pile-anchorage",
    "pile-head",
    "uplift",
    "pull-out",
    "crack-width",
)
NEEDS: dict[StructureKind, tuple[str, ...]] = {
    "pile cap": _ON_PILES,
    "ground beam": _ON_PILES,
    "spread footing": (
        "statics",
        "flexure",
        "shear",
        "column-punching",
        "column-bearing",
        "column-anchorage",
        "crack-width",
    ),
    "corner": ("opening", "closing", "inner-bend"),
    "tube": ("section", "buckling", "bending", "slab-punching", "load-path", "base"),
    "other": ("flexure", "shear"),
}


def completed(
    name: str, kind: StructureKind, checks: Iterable[Check], idle: Collection[str] | None
) -> list[Check]:
    """A structure's checks, with a `not_checked` for each need that none of them answers.

    `idle` are the needs that its loads do not call on, such as uplift where no pile pulls. It is
    None if there is no load, and then nothing is needed.
    """
    found = list(checks)
    answered = {check.need for check in found}
    for need in NEEDS[kind] if idle is not None else ():
        if need not in answered and need not in (idle or ()):
            cause = say("capacity.unanswered", need=check_title(need))
            found.append(replace(not_checked(need, name, cause), need=need))
    return [replace(check, structure=name) for check in found]


def beyond_scope(kind: StructureKind) -> tuple[str, ...]:
    """What the engineer must still see to, however the checks come out."""
    if kind in ("pile cap", "ground beam"):
        return say("capacity.scope_piles"), say("capacity.scope_columns")
    if kind == "spread footing":
        return say("capacity.scope_ground"), say("capacity.scope_columns")
    if kind == "corner":
        return (say("capacity.scope_corner"),)
    return (say("capacity.scope_tube"),) if kind == "tube" else ()
