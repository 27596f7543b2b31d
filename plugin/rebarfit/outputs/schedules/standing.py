"""What a schedule says of itself, since it goes to the bending shop without the report."""

import datetime
from typing import NamedTuple

from ..._version import VERSION
from ...messages import say
from ...model.model import Model
from ..report.records import Report
from ..report.verdict_wording import fit_statement, strength_statement


class Standing(NamedTuple):
    """`stamp` is empty, or says why no bar may be cut from the schedule."""

    stamp: str
    lines: list[str]


def standing(model: Model, report: Report | None) -> Standing:
    """With no report, the bars were only counted."""
    files = ", ".join(source.name for source in model.sources)
    made = say("schedule.made", files=files, date=datetime.date.today().isoformat(), version=VERSION)
    verdict = [fit_statement(report), strength_statement(report)] if report else []
    lines = [made, *([each.text for each in verdict] or [say("schedule.no_verdict")])]
    if model.unread:
        return Standing(say("schedule.stamp_unread", count=len(model.unread)), lines)
    return Standing(say("schedule.stamp") if any(each.tone == "bad" for each in verdict) else "", lines)
