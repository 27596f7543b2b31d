"""The report as lines for a host's panel."""

from collections import Counter

from ...messages import say
from ..wording import findings_tally, tally
from .check_wording import described, governing_checks
from .records import Report
from .summary import checks_line
from .survey_wording import survey_facts
from .verdict_wording import fit_statement, missing_lines, strength_statement


def review_lines(report: Report) -> list[tuple[str, str]]:
    """Each with its level: "info", "deviation" or "fail"."""
    levels = {"good": "info", "caution": "deviation", "bad": "fail"}
    lines: list[tuple[str, str]] = [
        (levels[each.tone], each.text) for each in (fit_statement(report), strength_statement(report))
    ]
    lines += [("fail", text) for text in missing_lines(report)]
    lines += [("info", text) for text in survey_facts(report)]
    lines += [
        (
            "info",
            say(
                "hosts.surveyed_pile",
                pile=cage["name"],
                dx=cage["survey"]["dx_mm"],
                dy=cage["survey"]["dy_mm"],
            ),
        )
        for cage in report["cages"]
        if "survey" in cage and "survey" in report
    ]
    if "before" in report:
        actions = Counter(edit["action"] for edit in report["edits"])
        lines += [
            ("info", say("summary.before", tally=findings_tally(report["before"]["findings"]))),
            ("info", say("hosts.edits", tally=tally("action", actions))),
        ]
    lines.append(("info", say("summary.found", tally=findings_tally(report["summary"]["findings"]))))
    lines += [
        ("fail", say("hosts.unread", guid=each["guid"], reason=each["reason"])) for each in report["unread"]
    ]
    lines += [("info", note) for note in report["notes"]]
    lines += [
        ("fail", say("hosts.no_remedy", place=each["place"], reason=each["reason"]))
        for each in report["remedies"]
        if each["remedy"] == "none"
    ]
    lines += [
        ("fail", say("summary.needs_survey", place=each["place"], reason=each["reason"]))
        for each in report["remedies"]
        if "threadable_share" in each
    ]
    if checks := governing_checks(report):
        lines.append(("info", checks_line(checks)))
    lines += [
        (check["status"], described(check)) for check in checks if check["status"] in ("fail", "deviation")
    ]
    return lines
