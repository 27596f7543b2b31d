"""What the long operators share. A button runs one in the background; a script's call waits for it."""

from collections.abc import Callable
from typing import Any

import bpy

import rebarfit
from rebarfit import hosting
from rebarfit.hosting import say

from . import bonsai_model, libraries, showing, validity
from .properties import follow_language, path_of, settings_of

Work = Callable[[Any], Any]
_RUNNING: list[hosting.Job] = []


def running() -> hosting.Job | None:
    return _RUNNING[0] if _RUNNING else None


def tell(sentence: str) -> None:
    """For the work's thread, which must not touch an operator: Blender may have freed it."""
    for job in _RUNNING:
        job.tell(sentence)


def cancel_job() -> None:
    for job in _RUNNING:
        job.cancel()


def model_of(context: Any, filepath: str = "") -> tuple[Any, str]:
    """What to read, and its path if it is a file and not Bonsai's open model."""
    own = context.scene.rebarfit
    own.filepath = filepath or own.filepath
    if own.filepath:
        return path_of(context.scene), path_of(context.scene)
    if bonsai_model.open_file() is None:
        raise rebarfit.RebarfitError(say("hosts.no_blender_model"))
    bonsai_model.commit_edits(context)
    return hosting.snapshot(bonsai_model.open_file()), ""


def inputs_of(context: Any, run: hosting.Run, filepath: str) -> tuple[Any, hosting.Basis]:
    """What to read, and what the result will rest on."""
    model, path = model_of(context, filepath)
    content = "" if path else hosting.content_of(bonsai_model.open_file())
    return model, hosting.Basis.of(run, path, settings_of(context.scene), content)


class Long:
    """`prepare` reads the host and returns the work, and `finish` takes the work's value."""

    report: Callable[[set[str], str], None]

    @classmethod
    def poll(cls, context: Any) -> bool:
        return not _RUNNING

    def prepare(self, context: Any) -> Work:
        raise NotImplementedError

    def finish(self, context: Any, value: Any) -> None:
        raise NotImplementedError

    def execute(self, context: Any) -> set[str]:
        return self._run(context, in_background=False)

    def invoke(self, context: Any, event: Any) -> set[str]:
        return self._run(context, in_background=not bpy.app.background)

    def _run(self, context: Any, in_background: bool) -> set[str]:
        follow_language()
        try:
            libraries.load()
            self._job = hosting.Job(self.prepare(context))
        except (rebarfit.RebarfitError, ImportError, OSError) as error:
            return self._failed(context, str(error))
        if not in_background:
            self._job.run()
            return self._ended(context)
        _RUNNING.append(self._job.start())
        self._timer = context.window_manager.event_timer_add(0.1, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[str]:
        if event.type == "ESC":
            self._job.cancel()
        if event.type == "TIMER":
            for area in context.screen.areas:
                area.tag_redraw()
        if not self._job.done:
            return {"PASS_THROUGH"}
        self.cancel(context)
        return self._ended(context)

    def cancel(self, context: Any) -> None:
        """Also called by Blender, when another file is loaded."""
        self._job.cancel()
        _RUNNING.clear()
        context.window_manager.event_timer_remove(self._timer)

    def _ended(self, context: Any) -> set[str]:
        if self._job.error:
            return self._failed(context, self._job.error, "WARNING" if self._job.was_cancelled else "ERROR")
        context.scene.rebarfit.error = ""
        try:
            self.finish(context, self._job.value)
        except rebarfit.RebarfitError as error:
            return self._failed(context, str(error))
        return {"FINISHED"}

    def _failed(self, context: Any, message: str, level: str = "ERROR") -> set[str]:
        validity.drop_if_outdated(context.scene)
        context.scene.rebarfit.error = message
        self.report({level}, message)
        return {"CANCELLED"}


class Examining(Long):
    """An operator whose result takes the place of the one that is shown. `prepare` sets `_basis`."""

    _basis: hosting.Basis

    def finish(self, context: Any, value: Any) -> None:
        showing.show(context, value, self._basis, proposal=self._basis.run != "check")
        # The panel stays in use while the work runs.
        if reason := validity.drop_if_outdated(context.scene):
            raise rebarfit.RebarfitError(reason)

    def _ended(self, context: Any) -> set[str]:
        if self._job.error and not self._job.was_cancelled:
            showing.clear(context.scene)
        return super()._ended(context)
