"""What a host's result rests on, and whether that still holds. `hosting` is its public face."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

from .host_language import say

Run = Literal["check", "fix", "analyse"]


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns


def _digest(path: str) -> str:
    """Empty if the file cannot be read. The run itself says why."""
    try:
        # Opening a pipe would never return.
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        pass
    return ""


class _File(NamedTuple):
    path: str
    stamp: tuple[int, int] | None
    digest: str

    def has_changed(self, is_quick: bool) -> bool:
        return not (is_quick and _stamp(self.path) == self.stamp) and _digest(self.path) != self.digest


def _files(*paths: str) -> tuple[_File, ...]:
    return tuple(_File(os.path.abspath(path), _stamp(path), _digest(path)) for path in paths if path)


def content_of(file: Any) -> str:
    """A digest of an open `ifcopenshell.file`, or empty for None."""
    if file is None:
        return ""
    # Saving renews the header, and an undo may put the records back in another order.
    records = sorted(file.to_string().partition("DATA;")[2].splitlines())
    return hashlib.sha256("\n".join(records).encode(errors="replace")).hexdigest()


@dataclass(frozen=True)
class Basis:
    """The inputs of a run. `path` is empty for the host's open model, whose digest is `content`."""

    run: Run
    path: str
    content: str
    settings: Any
    _model: tuple[_File, ...]
    _others: tuple[_File, ...]

    @classmethod
    def of(cls, run: Run, path: str, settings: Any, content: str = "") -> Self:
        """Take it before the run reads anything, so that a file saved meanwhile counts as changed."""
        others = _files(settings.survey, settings.config_file, settings.loads)
        return cls(run, path, content, settings, _files(path), others)

    def applied(self, path: str, content: str = "") -> Self:
        """After Apply, the result describes the fixed model."""
        return replace(self, path=path, content=content, _model=_files(path))

    def change(self, path: str, settings: Any, content: Callable[[], str] | None = None) -> str:
        """Why the result no longer holds, as a sentence. Empty if it holds.

        `content()` gives the digest of the open model. Without it the test is a quick one: it leaves
        that model out, and trusts a file whose size and time are as they were.
        """
        if os.path.normpath(path) != os.path.normpath(self.path):
            return say("hosts.dropped_other_model")
        if settings.bearing_on(self.run) != self.settings.bearing_on(self.run):
            return say("hosts.dropped_setting")
        for file in (*self._model, *self._others):
            if file.has_changed(is_quick=content is None):
                return say("hosts.dropped_file", name=os.path.basename(file.path))
        if content and not self.path and content() != self.content:
            return say("hosts.dropped_open_model")
        return ""
