"""The nonlinear analysis of a model's structures, by itself or after a fix."""

from dataclasses import replace

from ..capacity.all_checks import assess
from ..capacity.check import Check, not_checked
from ..findings.inspection import inspect
from ..inputs.limits import Limits
from ..messages import say
from ..model.model import Model
from ..progress import Progress
from ..simulate.proof import Proof, Proved, Request, prove
from ..structure.structure import recognise
from .check import corner_comparisons
from .outcome import Outcome

RULE = "analysis"


def run_proof(
    model: Model, reference: Model | None, limits: Limits, request: Request, layouts: bool, progress: Progress
) -> Proof:
    structure, other = recognise(model, limits), None if reference is None else recognise(reference, limits)
    comparisons = (
        corner_comparisons(inspect((other or structure).model, limits, progress.part(0, 0.02)))
        if layouts
        else []
    )
    proof = prove(structure, other, request, comparisons, progress.part(0.02, 1))
    if any(each.case.own.cut.design for each in proof.proved):
        # A peak above the given load must not be read as a pass of a structure that the rules fail.
        checks = assess(inspect(model, limits, progress.part(1, 1))).checks
        failing = {check.structure for check in checks if check.status == "fail"}
        for each in proof.proved:
            each.notes[:0] = [say("proof.rules_fail")] * (
                each.owner in failing and bool(each.case.own.cut.design)
            )
    return proof


def with_proof(outcome: Outcome, request: Request, progress: Progress) -> Outcome:
    """Analyse what the fix changed. That adds checks, and alters none."""
    if not outcome.edits:
        return outcome
    before, after = outcome.before.structure, outcome.after.structure
    proof = prove(after, before, replace(request, only_changed=True), outcome.comparisons, progress)
    checks = [_check(each) for each in proof.proved]
    checks += [
        replace(not_checked(RULE, each.name, each.reason), structure=each.owner) for each in proof.left
    ]
    unknown = [each.subject for each in checks if each.status == "not_checked"]
    warnings = [say("proof.not_proved", name=unknown[0], count=len(unknown))] if unknown else []
    assessment, analysed = outcome.assessment, {each.corner.name: each for each in proof.comparisons}
    return replace(
        outcome,
        assessment=replace(
            assessment, checks=[*assessment.checks, *checks], warnings=[*assessment.warnings, *warnings]
        ),
        comparisons=[analysed.get(each.corner.name, each) for each in outcome.comparisons],
        proof=proof,
    )


def _check(proved: Proved) -> Check:
    case, ratio = proved.case, proved.case.ratio
    subject = say("proof.subject", name=proved.name, case=case.own.cut.case)
    if ratio is None:
        return replace(not_checked(RULE, subject, say("proof.no_peak")), structure=proved.owner)
    scatter = say(
        "proof.scatter", count=len(case.own.traces), low=ratio.low, high=ratio.high, margin=ratio.margin
    )
    notes = [say(f"proof.verdict_{ratio.verdict}", scatter=scatter, threshold=case.threshold)]
    if (factor := case.load_factor) is not None and factor < 1:
        notes.append(say("proof.below_load", factor=factor))
    return Check(
        RULE,
        subject,
        "fail" if case.fails else "deviation" if case.is_in_doubt else "pass",
        say("proof.source"),
        # A peak is no design capacity, so it is not put beside those.
        value=100 * ratio.mean,
        unit="%",
        before=100.0,
        notes=(*notes, *proved.notes, say("proof.no_design_capacity")),
        is_capacity=True,
        structure=proved.owner,
    )
