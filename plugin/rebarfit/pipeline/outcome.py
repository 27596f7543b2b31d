"""What a run found and changed."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from rebarfit_geometry.arrays import NONE, Array

from ..capacity.assessment import Assessment
from ..findings.inspection import Inspection
from ..inputs.survey.records import Survey
from ..messages import say
from ..model.edits import Edit
from ..model.model import Model
from ..propose.proposal import Remedy

if TYPE_CHECKING:
    from ..propose.corners.comparison import Comparison
    from ..simulate.proof import Proof


@dataclass(frozen=True, eq=False)
class Outcome:
    """`read` is the model in the files, and `before` that model with any survey applied.

    Edits number their bars as `read` does, and `was` does so for each bar of `after`.
    """

    read: Model
    before: Inspection
    after: Inspection
    assessment: Assessment
    was: Array
    comparisons: list["Comparison"]
    fixed: bool = False
    edits: list[Edit] = field(default_factory=list)
    surveyed: list[Edit] = field(default_factory=list)
    moved_members: dict[int, Array] = field(default_factory=dict)
    remedies: list[Remedy] = field(default_factory=list)
    left: dict[tuple[int, str], str] = field(default_factory=dict)
    # By bar of `after`: how far all fixes have nudged it, or None if it was placed and must stay.
    nudged: dict[int, Array | None] = field(default_factory=dict)
    survey: Survey | None = None
    proof: "Proof | None" = None

    @cached_property
    def all_edits(self) -> list[Edit]:
        """What takes the files to `after`: the survey and the fix together."""
        own = {edit.bar: edit for edit in self.surveyed}
        for edit in self.edits:
            if edit.new is None:
                own[edit.bar] = own[edit.bar].then(edit) if edit.bar in own else edit
        return [*own.values(), *(edit for edit in self.edits if edit.new)]

    @cached_property
    def edited(self) -> Array:
        """For each bar before the fix, whether it was moved, reshaped or removed."""
        edited = np.zeros(len(self.before.model), dtype=bool)
        edited[[edit.bar for edit in self.edits if not edit.new]] = True
        return edited

    @cached_property
    def changed(self) -> Array:
        """For each bar after the fix, whether it is new or was edited."""
        return np.asarray((self.was < 0) | self.edited[self.was])

    @cached_property
    def reshaped(self) -> Array:
        """For each bar after the fix, whether it was there before in another shape."""
        return np.isin(self.was, [edit.bar for edit in self.edits if edit.action == "reshape"])

    @cached_property
    def _bars_by_remedy(self) -> dict[str, Array]:
        edited: dict[str, list[int]] = {}
        for edit in self.edits:
            if not edit.new:
                edited.setdefault(edit.remedy, []).append(edit.bar)
        return {remedy: np.flatnonzero(np.isin(self.was, bars)) for remedy, bars in edited.items()}

    def bars_with(self, remedy: str) -> Array:
        """The bars after the fix that this remedy moved or reshaped."""
        return self._bars_by_remedy.get(remedy, NONE)

    def why_left(self, number: int) -> str:
        finding, cage_of = self.after.findings[number], self.after.structure.cage_of
        bars = [finding.a, finding.b] if finding.between_bars else [finding.a]
        if finding.kind in ("cover", "spacing"):
            return say("pipeline.left_as_drawn")
        if finding.kind == "duplicate":
            return say("pipeline.left_duplicate")
        if all(cage_of[bar] >= 0 for bar in bars):
            return say("pipeline.left_cage")
        caged = finding.kind == "tolerance" or any(cage_of[bar] >= 0 for bar in bars)
        causes = ["steel" if finding.kind == "steel" else "cage" if caged else "other", "other"]
        if finding.kind == "tolerance" and self.after.structure.cages[finding.b].is_loose:
            causes.insert(0, "pile")
        for cause in causes:
            for bar in bars:
                if (int(self.was[bar]), cause) in self.left:
                    return self.left[int(self.was[bar]), cause]
        if any(self.after.model.of(bar).welded for bar in bars):
            return say("pipeline.left_mesh")
        return say("pipeline.left_no_remedy")
