"""The pipeline: survey, check, propose, verify, and the rules before and after."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from rebarfit_geometry.arrays import Array, rotation, transform, translation
from rebarfit_geometry.solids import Solid

from .capacity.all_checks import all_checks
from .capacity.check import Check, compared
from .edits import Edit, apply_edits
from .findings.inspection import Inspection, inspect
from .limits import Limits
from .model import Model
from .progress import Progress
from .propose.corner_comparison import Comparison, compare_corners
from .propose.corners import propose_corners
from .propose.cranks import propose_cranks
from .propose.mats import propose_mats
from .propose.nudges import propose_nudges
from .propose.proposal import Proposal, Remedy
from .propose.tube_joints import propose_tube_joints
from .recognise.structure import recognise
from .survey import read_survey
from .verify import accepted, verify

_PASSES = 4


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

    @cached_property
    def comparisons(self) -> list[Comparison]:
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


def _as_built(
    model: Model, limits: Limits, survey: Path | None
) -> tuple[Model, list[Edit], dict[int, Array]]:
    """Move each surveyed cage, and its pile, by what the model does not already show."""
    if survey is None:
        return model, [], {}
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
    built, surveyed, members = _as_built(model, limits, survey)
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


class _Ledger:
    """Runs one proposer after another, and keeps the net change to each bar of the input."""

    def __init__(self, inspection: Inspection) -> None:
        self.now, self.was = inspection, np.arange(len(inspection.model))
        self.net: dict[int, Edit] = {}
        self.added: list[Edit] = []
        self.account = Proposal()
        self.nudged = np.zeros((len(self.was), 3))

    def run(self, proposer: Callable[[Inspection, Progress], Proposal], progress: Progress) -> bool:
        """Whether anything changed."""
        proposal = proposer(self.now, progress.part(0, 0.6))
        verified = verify(self.now, proposal, progress.part(0.6, 1))
        kept, was = accepted(proposal, verified), self.was
        for edit in kept.edits:
            edit = edit if was[edit.bar] == edit.bar else replace(edit, bar=int(was[edit.bar]))
            if edit.new:
                self.added.append(edit)
            else:
                self.net[edit.bar] = self.net[edit.bar].then(edit) if edit.bar in self.net else edit
            if edit.remedy == "nudge" and edit.matrix is not None:
                self.nudged[edit.bar] += edit.matrix[:3, 3]
        said = {(each.place, each.remedy) for each in self.account.remedies}
        remedies = [each for each in kept.remedies if (each.place, each.remedy) not in said]
        cured = {each.place for each in remedies}
        self.account.remedies = [
            each for each in self.account.remedies if each.remedy != "none" or each.place not in cured
        ]
        self.account.extend(
            Proposal(
                [],
                remedies,
                kept.checks,
                {(int(was[bar]), cause): why for (bar, cause), why in kept.left.items()},
            )
        )
        self.now, self.was = verified.inspection, np.where(verified.was >= 0, was[verified.was], -1)
        return bool(kept.edits)

    def nudges(self, inspection: Inspection, progress: Progress) -> Proposal:
        placed = [bar for bar, edit in self.net.items() if edit.remedy not in ("nudge", "thread", "beside")]
        return propose_nudges(
            inspection, progress, (self.was < 0) | np.isin(self.was, placed), self.nudged[self.was]
        )


def run_fix(
    model: Model, limits: Limits, survey: Path | None, layout: str | None, progress: Progress
) -> Outcome:
    built, surveyed, members = _as_built(model, limits, survey)
    before = inspect(built, limits, progress.part(0, 0.15))
    ledger = _Ledger(before)
    ledger.run(propose_mats, progress.part(0.15, 0.6))
    ledger.run(propose_cranks, progress.part(0.6, 0.62))
    # One move can make room for another, so go round until a second fix would find nothing to do.
    for turn in range(_PASSES):
        part = progress.part(0.62 + 0.2 * turn / _PASSES, 0.62 + 0.2 * (turn + 1) / _PASSES)
        if not ledger.run(ledger.nudges, part.part(0, 0.5)):
            break
        ledger.run(propose_mats, part.part(0.5, 1))
    ledger.run(propose_tube_joints, progress.part(0.82, 0.88))
    if layout:
        ledger.run(
            lambda inspection, part: propose_corners(inspection, part, layout), progress.part(0.88, 0.95)
        )
    progress("Checking capacity", 0.95)
    edits, account, host = [*ledger.net.values(), *ledger.added], ledger.account, before.structure.host
    changed = set(host[[edit.bar for edit in edits if not edit.group.startswith("corner")]].tolist())
    earlier = all_checks(before, changed, host)
    later = (
        all_checks(
            ledger.now, changed, np.where(ledger.was >= 0, host[ledger.was], ledger.now.structure.host)
        )
        if edits
        else earlier
    )
    checks = compared(earlier, later, limits.rules.capacity_ratio) + [check for _, check in account.checks]
    checks += [
        Check(each.remedy.replace(" ", "-"), each.place, "deviation", notes=(each.deviation,))
        for each in account.remedies
        if each.deviation and each.remedy != "none"
    ]
    return Outcome(
        model,
        before,
        ledger.now,
        checks,
        ledger.was,
        True,
        edits,
        surveyed,
        members,
        account.remedies,
        account.left,
    )
