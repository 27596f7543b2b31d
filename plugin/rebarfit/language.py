"""Where a job's English meets the user's language: its progress and its errors."""

from collections.abc import Iterator
from contextlib import contextmanager

from .errors import RebarfitError
from .messages import restated, speaking
from .progress import Callback


@contextmanager
def errors_in(language: str) -> Iterator[None]:
    """The block works in English. An error that leaves it is restated in the user's language."""
    try:
        with speaking("en"):
            yield
    except RebarfitError as error:
        with speaking(language):
            error.args = (restated(error.message),)
        raise


def progress_in(language: str, callback: Callback | None) -> Callback | None:
    if callback is None:
        return None

    def tell(stage: str, share: float) -> object:
        with speaking(language):
            return callback(restated(stage), share)

    return tell
