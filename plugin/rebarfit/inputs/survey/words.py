"""The words that surveyors use, in English and Japanese, as patterns over `folded` text."""

import re

from ..tables import plain

MM_IN = {"mm": 1.0, "cm": 10.0, "m": 1000.0}
UNITS = {
    "mm/m": r"mm ?/ ?m|‰",
    "mm": r"mm|millimet(?:re|er)s?|ミリ(?:メートル)?",
    "cm": r"cm|centimet(?:re|er)s?|センチ(?:メートル)?",
    "m": r"m|met(?:re|er)s?|メートル",
    "ft": r"ft|feet|foot",
    "inch": r"inch(?:es)?",
    "deg": r"deg|degrees?|度|°",
    "rad": r"rad|radians?",
    "gon": r"gon|grads?",
    "%": r"%|percent",
}
SHIFT = (
    r"δ|∆|⊿|△|delta|shifts?|offsets?|deviations?|dev|diff|differences?|errors?|eccentricit(?:y|ies)|ecc"
    r"|displacements?|偏心|偏芯|ずれ|ズレ|変位|偏位|誤差|較差|偏差|差"
)
DESIGN = r"design(?:ed)?|theoretical|planned|nominal|設計|計画"
MEASURED = r"measured|as ?built|actual|survey(?:ed)?|observed|実測|測定|出来形|観測"
COORDINATE = r"co ?ordinates?|coords?|座標"
LEVEL = r"levels?|elevations?|elev|el|rl|tp|heights?|cut ?off|基準高|標高|天端高?さ?|高さ?|レベル"
COMPASS = {
    "east": r"east west|e ?/? ?w|東西|eastings?|east|e|東",
    "north": r"north south|n ?/? ?s|南北|northings?|north|n|北",
    "west": r"west|w|西",
    "south": r"south|s|南",
}
ANTICLOCKWISE = r"(?:anti|counter) ?clockwise|ccw|acw|反時計[回周]り|左[回周]り"
CLOCKWISE = r"clockwise|cw|時計[回周]り|右[回周]り"


def whole(pattern: str) -> str:
    """A Latin word must stand alone. Japanese has no spaces, so its words may touch anything."""
    return rf"(?:(?<![a-z])|(?![a-z]))(?:{pattern})(?:(?![a-z])|(?<![a-z]))"


def has(pattern: str, text: str) -> bool:
    return re.search(whole(pattern), text) is not None


def folded(cell: object) -> str:
    """In lower case, with single spaces between the words."""
    return " ".join(re.sub(r"[_-]", " ", plain(cell).casefold()).split())


def unit_named(text: str) -> str:
    return next((unit for unit, pattern in UNITS.items() if re.fullmatch(pattern, text)), "")
