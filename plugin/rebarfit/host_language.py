"""The language that a host speaks. `hosting` is its public face."""

import re

from . import messages

# One setting for the whole host, since its window and its jobs run in different threads.
_language = "en"


def use_language(name: str) -> None:
    """Follow the host's own setting, such as "ja_JP" or "Japanese". Any other gives English."""
    global _language
    _language = "ja" if re.match(r"ja(_|-|$|panese)", name.lower()) else "en"


def language() -> str:
    """ "en" or "ja", as the `lang` of the public functions takes it."""
    return _language


def restated(text: str) -> str:
    with messages.speaking(_language):
        return str(messages.restated(text))


def say(code: str, /, **values: object) -> str:
    """The text of a message, such as "hosts.check". It is a plain str, which any host takes."""
    with messages.speaking(_language):
        return str(messages.say(code, **values))
