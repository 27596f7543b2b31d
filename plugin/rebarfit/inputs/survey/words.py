"""The words that surveyors use, in English and Japanese, as patterns over `folded` text."""

import re

from ..tables import plain

MM_IN = {"mm": 1.0, "cm": 10.0, "m": 1000.0}
UNITS = {
    "mm/m": r"mm ?/ ?m|‰",
    "mm": r"mm|millimet(?:re|er)s?|ミリ(?:メートル)?",
    "cm": r"cm|centimet(?:re|er)s?|センチ(?:メートル)?",
    "m": r"m ?a?od|m|met(?:re|er)s?|メートル",
    "ft": r"ft|feet|foot",
    "inch": r"inch(?:es)?|(?<=[(\[])in(?=[)\]])",
    "deg": r"deg|degrees?|度|°",
    "rad": r"rad|radians?",
    "gon": r"gon|grads?",
    "%": r"%|percent",
}
SHIFT = (
    r"δ|∆|⊿|△|delta|shifts?|offsets?|deviations?|dev|diff|differences?|errors?|eccentricit(?:y|ies)|ecc"
    r"|displacements?|abweichung|differenz|偏心|偏芯|ずれ|ズレ|変位|偏位|誤差|較差|偏差|差"
)
DESIGN = r"design(?:ed)?|theoretical|planned|nominal|proposed|setting out|soll|設計|計画"
MEASURED = r"measured|as ?built|(?:as )?installed|actual|survey(?:ed)?|observed|ist|実測|測定|出来形|観測"
COORDINATE = r"co ?ordinates?|coords?|座標"
LEVEL = r"levels?|elevations?|elev|el|rl|tp|heights?|cut ?off|col|höhe|基準高|標高|天端高?さ?|高さ?|レベル"
COMPASS = {
    "east": r"east ?/? ?west|e ?/? ?w|東西|eastings?|rechts(?:wert)?|ost|east|e|東",
    "north": r"north ?/? ?south|n ?/? ?s|南北|northings?|hoch(?:wert)?|nord|north|n|北",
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
    text = " ".join(re.sub(r"[_-]", " ", plain(cell).casefold()).split())
    # A Japanese heading may be spaced out to fill its cell.
    return re.sub(r"(?<![^ ])([一-龥]) (?=[一-龥](?![^ (]))", r"\1", text)


def design_less_measured(text: str) -> re.Match[str] | None:
    """Where a text takes the measured value from the design one, which is a shift with the opposite sign."""
    what = r"(?:[ ()]|値|座標|位置|高|values?|positions?|levels?|coordinates?|(?<![a-z])[xyzen](?![a-z]))*"
    own = re.sub(r"as-(?=built|installed)", "as ", plain(text).casefold())
    return re.search(rf"(?:{DESIGN}){what}(?P<sign>-|ー|minus|less|から){what}(?:{MEASURED}){what}", own)


def unit_named(text: str) -> str:
    return next((unit for unit, pattern in UNITS.items() if re.fullmatch(pattern, text)), "")
