"""Ids, counts and lists as words."""

import re
from collections.abc import Iterable, Mapping
from functools import reduce

from ..messages import Message, catalogue, restated, say


def term(family: str, name: str) -> str:
    """The words for an id, such as the status "not_checked". An id that has none stands for itself."""
    key = f"{family}_{re.sub('[ -]', '_', name)}"
    return say(f"terms.{key}") if key in catalogue("terms") else name.replace("_", " ")


def duty_words(duty: str) -> str:
    return say(f"duty.{duty}")


def listed(parts: Iterable[str]) -> str:
    """A few messages as one list, which still holds each of them."""
    return reduce(lambda first, second: say("terms.list", first=first, second=second), parts)


def tally(family: str, counts: Mapping[str, int]) -> str:
    """Such as "24 hard, 16 tolerance"."""
    parts = [
        say("terms.counted", count=count, term=term(family, name)) for name, count in counts.items() if count
    ]
    return listed(parts) if parts else say("terms.none")


def shortened(text: str, width: int) -> str:
    """One line of at most `width` characters, with nothing that would steer a terminal."""
    text = restated(text)
    plain = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
    if len(plain) > width:
        return f"{plain[: width * 3 // 5]}…{plain[-width * 2 // 5 + 1 :]}"
    return text if plain == text else plain


def is_warning(note: object) -> bool:
    """A warning stays one inside another message, such as the one that names its file."""
    return isinstance(note, Message) and (
        note.code.partition(".")[2].startswith("warning_") or any(map(is_warning, note.values.values()))
    )
