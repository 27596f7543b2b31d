"""The rules' own English, as messages: their descriptions, their sources and the words in their lines.

The rules' package stands alone, so it holds these as plain text. Each is looked up here by its exact
English. One that is not found stays as it is.
"""

import re
from functools import cache

from rebarfit_rules.calculation import Calculation
from rebarfit_rules.registry import Rule

from ..messages import catalogue, say

_DEMAND = re.compile("(.+) ≤ (.+): (.+ ≤ .+?) (holds|does not hold)")
_RANGE = re.compile(r"(.+) \((\S+) to (\S+)\)")
# A label may hold an equation of its own, after "where".
_LINE = re.compile("([^=]+, where [^=]+=[^=]+|[^=]+) = (.+)")


@cache
def _keys(topic: str) -> dict[str, str]:
    return {str(text): key for key, text in catalogue(topic).items()}


def description_of(rule: Rule) -> str:
    key = rule.name.replace("-", "_")
    return say(f"rule_descriptions.{key}") if key in catalogue("rule_descriptions") else rule.description


def source_words(source: str) -> str:
    key = _keys("rule_sources").get(source)
    return say(f"rule_sources.{key}") if key else source


def formula_of(made: Calculation) -> tuple[str, ...]:
    return tuple(map(_line, made.lines))


def _line(line: str) -> str:
    if line.endswith(("holds", "hold")) and (demand := _DEMAND.fullmatch(line)):
        return say(
            "rules.holds" if demand[4] == "holds" else "rules.does_not_hold",
            small=_label(demand[1]),
            large=_label(demand[2]),
            figures=demand[3],
        )
    if (parts := _LINE.fullmatch(line)) and (parts[1] in _keys("rule_labels") or _RANGE.fullmatch(parts[1])):
        return say("rules.line", label=_label(parts[1]), rest=parts[2])
    return line


def _label(symbol: str) -> str:
    if ranged := _RANGE.fullmatch(symbol):
        return say("rules.label_with_range", label=_label(ranged[1]), low=ranged[2], high=ranged[3])
    key = _keys("rule_labels").get(symbol)
    return say(f"rule_labels.{key}") if key else symbol
