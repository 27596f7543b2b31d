"""The record of one rule applied to one part of the model."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from rebarfit_rules.calculation import Calculation

from ..inputs.remarks import said
from ..inputs.rule_words import formula_of, source_words
from ..messages import identity, say

# Utilisation is given as this where there is a load and no capacity at all.
_NO_CAPACITY = 999.0


@dataclass(frozen=True)
class Check:
    """`value` is a capacity if `is_capacity`, and otherwise what is provided against `limit`.

    `need` is the entry in its structure's list of needed checks that it answers, if any. Of the
    load cases of one check, the worst `governs`.
    """

    rule: str
    subject: str
    status: str
    source: str = ""
    tag: str = ""
    value: float | None = None
    unit: str = ""
    limit: float | None = None
    demand: float | None = None
    before: float | None = None
    formula: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    is_capacity: bool = False
    beyond: bool = False
    structure: str = ""
    need: str = ""
    case: str = ""
    governs: bool = True

    @property
    def place(self) -> Hashable:
        """What is checked, and where: the same in every load case, before and after a fix, and in
        any language.
        """
        return (
            self.structure,
            self.need if self.is_capacity and self.need else self.rule,
            identity(self.subject),
        )

    @property
    def key(self) -> Hashable:
        return self.place, identity(self.case)

    @property
    def ratio(self) -> float | None:
        return (
            self.value / self.before if self.is_capacity and self.before and self.value is not None else None
        )

    @property
    def utilisation(self) -> float | None:
        if self.demand is None or self.value is None:
            return None
        return min(self.demand / max(self.value, 1e-9), _NO_CAPACITY)

    @property
    def overloaded(self) -> bool:
        return (self.utilisation or 0) > 1 + 1e-9


def from_rule(made: Calculation, subject: str, result: str = "", unit: str = "", *notes: str) -> Check:
    beyond = (say("rules.out_of_range", limit=said(limit)) for limit in made.beyond)
    return Check(
        made.rule,
        subject,
        made.status,
        source_words(made.source),
        made.tag,
        made[result] if result else None,
        unit,
        formula=formula_of(made),
        notes=(*beyond, *map(said, made.notes), *notes),
        beyond=bool(made.beyond),
    )


def capacity(
    made: Calculation, subject: str, result: str, unit: str, demand: float | None, *notes: str
) -> Check:
    """A rule's result as a capacity, set against a demand if there is one."""
    return against(replace(from_rule(made, subject, result, unit, *notes), is_capacity=True), demand)


def nothing_carries(rule: str, subject: str, unit: str, demand: float | None, cause: str) -> Check:
    """A capacity of zero, because something that the rule needs is not in the structure."""
    return against(
        Check(rule, subject, "fail", value=0.0, unit=unit, notes=(cause,), is_capacity=True), demand
    )


def against(check: Check, demand: float | None, case: str = "") -> Check:
    """A capacity under one load."""
    demand = None if demand is None else max(float(demand), 0.0)
    return _judged(replace(check, demand=demand, case=case or check.case), None)


def at_least(
    made: Calculation, subject: str, result: str, provided: float, unmet: str, *notes: str, unit: str = "mm"
) -> Check:
    """A size that a rule asks for. `unmet` is the status if less is provided."""
    status = unmet if provided < made[result] - 0.5 else "out_of_range" if made.beyond else "pass"
    return replace(
        from_rule(made, subject, result, unit, *notes), value=provided, limit=made[result], status=status
    )


def not_checked(rule: str, subject: str, missing: str) -> Check:
    return Check(rule, subject, "not_checked", notes=(missing,))


def answering(need: str, checks: Iterable[Check], case: str = "") -> list[Check]:
    return [replace(check, need=need, case=case or check.case) for check in checks]


def _judged(check: Check, threshold: float | None) -> Check:
    """With a load, utilisation decides. Without one, only the ratio to the old capacity can."""
    no_load = say("capacity.no_load")
    notes = tuple(note for note in check.notes if identity(note) != identity(no_load))
    if check.demand is not None:
        failed = check.overloaded
    elif check.ratio is not None and threshold is not None:
        failed = check.ratio < threshold - 1e-9
    else:
        return replace(
            check, status="out_of_range" if check.beyond else "not_checked", notes=(*notes, no_load)
        )
    return replace(
        check, status="fail" if failed else "out_of_range" if check.beyond else "pass", notes=notes
    )


def severity(check: Check) -> tuple[int, float]:
    """Greater for a worse result."""
    return ("pass", "deviation", "out_of_range", "not_checked", "fail").index(
        check.status
    ), check.utilisation or 0


def worst_of_each(checks: Iterable[Check]) -> list[Check]:
    """Of checks that were tried in several ways, the worst for each place and load case."""
    worst: dict[Hashable, Check] = {}
    for check in checks:
        worst[check.key] = max(worst.get(check.key, check), check, key=severity)
    return list(worst.values())


def with_governing(checks: list[Check]) -> list[Check]:
    """Mark the worst load case of each check."""
    worst: dict[Hashable, Check] = {}
    for check in (each for each in checks if each.case):
        worst[check.place] = max(worst.get(check.place, check), check, key=severity)
    return [
        replace(check, governs=False) if check.case and worst[check.place] is not check else check
        for check in checks
    ]


def compared(before: list[Check], after: list[Check], threshold: float) -> list[Check]:
    """The checks after a fix, each with its value before.

    A capacity with no load is judged by their ratio.
    """
    old = {check.key: check for check in before}
    found = []
    for check in after:
        earlier = old.pop(check.key, None)
        check = replace(check, before=earlier.value) if earlier else check
        found.append(_judged(check, threshold) if check.is_capacity else check)
    lost = [each for each in old.values() if each.is_capacity and each.demand is None and each.value]
    return found + [
        replace(
            not_checked(each.rule, each.subject, say("capacity.lost")),
            structure=each.structure,
            before=each.value,
        )
        for each in lost
    ]
