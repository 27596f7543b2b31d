"""Telling the caller how far a job is, and letting it stop."""

from collections.abc import Callable
from dataclasses import dataclass

from .errors import Cancelled
from .messages import say

Callback = Callable[[str, float], object]


@dataclass(frozen=True)
class Progress:
    """A stretch of the whole job, from `begin` to `end` of one."""

    callback: Callback | None = None
    begin: float = 0.0
    end: float = 1.0

    def __call__(self, stage: str, share: float = 0.0) -> None:
        if self.callback and self.callback(stage, self._at(share)) is False:
            raise Cancelled(say("cli.cancelled"))

    def part(self, begin: float, end: float) -> "Progress":
        return Progress(self.callback, self._at(begin), self._at(end))

    def _at(self, share: float) -> float:
        return self.begin + (self.end - self.begin) * share
