"""What a run found and changed, and the run that only checks."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rebarfit_geometry.arrays import Array, rotation, transform, translation
from rebarfit_geometry.solids import Solid

from .capacity.all_checks import all_checks
from .capacity.check import Check
from .edits import Edit, apply_edits
from .findings.inspection import Inspection, inspect
from .limits import Limits
from .model import Model
from .progress import Progress
from .propose.proposal import Remedy
from .recognise.structure import recognise

if TYPE_CHECKING:
    from .propose.corner_comparison import Comparison


@dataclass(frozen=True)
class Outcome:
    """`read` is the model in the files, and `before` that model with any survey applied.

    Edits number their bars as `read` does, and `was` does so for each bar of `after`.
    """

    read: Model
    before: Inspection
    after: Inspection
    checks: list[Check]
    was: Array
    fixed: bool = False
    edits: list[Edit] = field(default_factory=list)
    surveyed: list[Edit] = field(default_factory=list)
    moved_members: dict[int, Array] = field(default_factory=dict)
    remedies: list[Remedy] = field(default_factory=list)
    left: dict[tuple[int, str], str] = field(default_factory=dict)
    # By bar of `after`: how far all fixes have nudged it, or None if it was placed and must stay.
    nudged: dict[int, Array | None] = field(default_factory=dict)

    @cached_property
    def comparisons(self) -> list["Comparison"]:
        if not self.before.structure.joints.corners:
            return []
        from .propose.corner_comparison import compare_corners

        return compare_corners(self.before)

    @cached_property
    def all_edits(self) -> list[Edit]:
        """What takes the files to `after`: the survey and the fix together."""
        own = {edit.bar: edit for edit in self.surveyed}
        for edit in self.edits:
            if edit.new is None:
                own[edit.bar] = own[edit.bar].then(edit) if edit.bar in own else edit
        return [*own.values(), *(edit for edit in self.edits if edit.new)]

    def why_left(self, number: int) -> str:
        finding, cage_of = self.after.findings[number], self.after.structure.cage_of
        bars = [finding.a, finding.b] if finding.between_bars else [finding.a]
        if finding.kind in ("cover", "spacing"):
            return "It is in the model as drawn; fix keeps cover and spacing but does not mend them."
        if finding.kind == "duplicate":
            return "No bar is deleted for you; remove one in the model."
        if all(cage_of[bar] >= 0 for bar in bars):
            return "Cage bars and hoops do not move."
        caged = finding.kind == "tolerance" or any(cage_of[bar] >= 0 for bar in bars)
        for cause in ("steel" if finding.kind == "steel" else "cage" if caged else "other", "other"):
            for bar in bars:
                if (int(self.was[bar]), cause) in self.left:
                    return self.left[int(self.was[bar]), cause]
        if any(self.after.model.of(bar).welded for bar in bars):
            return "The wires of a welded mesh do not move singly."
        return (
            "No remedy applies: the bar is doubled, was placed for another reason, or is in no level layer."
        )


def as_built(model: Model, limits: Limits, survey: Path | None) -> tuple[Model, list[Edit], dict[int, Array]]:
    """Move each surveyed cage, and its pile, by what the model does not already show."""
    if survey is None:
        return model, [], {}
    from .survey import read_survey

    cages, edits, members, records = recognise(model, limits).cages, [], {}, dict(model.as_built)
    for number, found in read_survey(survey, cages).items():
        cage = cages[number]
        dx, dy, turned = cage.as_built or (0.0, 0.0, None)
        shift = translation(np.array([found.dx - dx, found.dy - dy, 0.0]))
        turn = rotation(cage.head, cage.axes[2], np.radians((found.rotation or 0) - (turned or 0)))
        records.update({model.key(bar): found for bar in cage.all_bars})
        if not np.allclose(shift @ turn, np.eye(4), rtol=0, atol=1e-6):
            said = "at an unknown rotation" if found.rotation is None else f"turned {found.rotation:g}°"
            reason = f"The survey found {cage.name} at ({found.dx:+.0f}, {found.dy:+.0f}) mm, {said}."
            edits += [
                Edit("move", bar, "survey", reason, cage.name, shift @ turn) for bar in cage.all_bars.tolist()
            ]
            own = model.members[cage.member] if cage.member >= 0 else None
            if own and sum((each.source, each.step) == (own.source, own.step) for each in model.members) == 1:
                members[cage.member] = shift if cage.round else shift @ turn
    moved = [
        replace(each, solid=Solid(transform(members[k], each.solid.triangles))) if k in members else each
        for k, each in enumerate(model.members)
    ]
    return replace(apply_edits(model, edits)[0], members=moved, as_built=records), edits, members


def run_check(model: Model, limits: Limits, survey: Path | None, progress: Progress) -> Outcome:
    built, surveyed, members = as_built(model, limits, survey)
    inspection = inspect(built, limits, progress.part(0, 0.9))
    progress("Checking capacity", 0.9)
    return Outcome(
        model,
        inspection,
        inspection,
        all_checks(inspection, (), inspection.structure.host),
        np.arange(len(model)),
        surveyed=surveyed,
        moved_members=members,
    )
