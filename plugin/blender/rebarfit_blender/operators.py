"""The operators. A button runs one in the background; a script's call returns when it is done."""

from collections.abc import Callable
from typing import Any

import bpy
from bpy.props import IntProperty, StringProperty

import rebarfit
from rebarfit import hosting
from rebarfit.hosting import say

from . import bonsai_model, libraries, showing
from .properties import follow_language, settings_of

Work = Callable[[Any], Any]
_RUNNING: list[hosting.Job] = []


def running() -> hosting.Job | None:
    return _RUNNING[0] if _RUNNING else None


def cancel_job() -> None:
    for job in _RUNNING:
        job.cancel()


def _model(context: Any, filepath: str = "") -> tuple[Any, str]:
    """What to read, and its path if it is a file and not Bonsai's open model."""
    own = context.scene.rebarfit
    own.filepath = filepath or own.filepath
    if own.filepath:
        return bpy.path.abspath(own.filepath), bpy.path.abspath(own.filepath)
    if bonsai_model.open_file() is None:
        raise rebarfit.RebarfitError(say("hosts.no_blender_model"))
    bonsai_model.commit_edits(context)
    return hosting.snapshot(bonsai_model.open_file()), ""


def _shown(context: Any) -> showing.Shown:
    shown = showing.current(context.scene)
    if shown is None:
        raise rebarfit.RebarfitError(say("hosts.run_first"))
    return shown


class _Long:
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
        context.scene.rebarfit.error = message
        self.report({level}, message)
        return {"CANCELLED"}


class REBARFIT_OT_check(_Long, bpy.types.Operator):
    bl_idname, bl_label, bl_options = "rebarfit.check", say("hosts.check"), {"UNDO"}
    bl_description = say("hosts.check_tip")
    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})

    def prepare(self, context: Any) -> Work:
        (model, self._path), settings = _model(context, self.filepath), settings_of(context.scene)
        return lambda progress: settings.check(model, progress)

    def finish(self, context: Any, value: Any) -> None:
        showing.show(context, value, self._path, proposal=False)


class REBARFIT_OT_fix(_Long, bpy.types.Operator):
    bl_idname, bl_label, bl_options = "rebarfit.fix", say("hosts.fix"), {"UNDO"}
    bl_description = say("hosts.fix_tip")
    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    directory: StringProperty(
        subtype="DIR_PATH", options={"SKIP_SAVE"}, description=say("hosts.directory_tip")
    )

    def prepare(self, context: Any) -> Work:
        (model, self._path), settings = _model(context, self.filepath), settings_of(context.scene)
        folder = self.directory and bpy.path.abspath(self.directory)

        def work(progress: Any) -> Any:
            result = settings.fix(model, progress)
            if folder:
                result.write(folder, progress=progress)
            return result

        return work

    def finish(self, context: Any, value: Any) -> None:
        showing.show(context, value, self._path, proposal=True)
        for warning in value.warnings:
            self.report({"WARNING"}, str(warning))


class REBARFIT_OT_apply(_Long, bpy.types.Operator):
    bl_idname, bl_label, bl_options = "rebarfit.apply", say("hosts.apply"), {"UNDO"}
    bl_description = say("hosts.apply_tip")
    transaction_key, transaction_data = "", None

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(not _RUNNING and context.scene.rebarfit.is_proposal)

    def prepare(self, context: Any) -> Work:
        shown = self._shown = _shown(context)
        if not shown.path:
            return lambda progress: []
        return lambda progress: shown.result.write(hosting.output_folder(shown.path), progress=progress)

    def _execute(self, context: Any) -> None:
        # Raising here would open Bonsai's own crash report.
        try:
            bonsai_model.commit_edits(context)
            bonsai_model.apply(self._shown.result, context)
        except rebarfit.RebarfitError as error:
            self._refusal = str(error)

    def finish(self, context: Any, value: Any) -> None:
        path, self._refusal = str(value[0]) if value else "", ""
        if not path:
            bonsai_model.in_transaction(self, context)
        elif not path.endswith(".ifc"):
            self._refusal = self._shown.result.warnings[0]
        if self._refusal:
            raise rebarfit.RebarfitError(self._refusal)
        context.scene.rebarfit.filepath = path
        showing.show(context, self._shown.result, path, proposal=False)
        self.report({"INFO"}, say("hosts.wrote_model", path=path) if path else say("hosts.applied"))


class REBARFIT_OT_discard(bpy.types.Operator):
    bl_idname, bl_label, bl_options = "rebarfit.discard", say("hosts.discard"), {"UNDO"}
    bl_description = say("hosts.discard_tip")

    def execute(self, context: Any) -> set[str]:
        showing.clear(context.scene)
        return {"FINISHED"}


class REBARFIT_OT_schedule(_Long, bpy.types.Operator):
    bl_idname, bl_label = "rebarfit.schedule", say("hosts.schedule")
    bl_description = say("hosts.schedule_tip")
    filepath: StringProperty(subtype="FILE_PATH", default="schedule.xlsx")

    def prepare(self, context: Any) -> Work:
        model, target = _model(context)[0], bpy.path.abspath(self.filepath)
        return lambda progress: rebarfit.schedule(model, target, progress=progress, lang=hosting.language())

    def finish(self, context: Any, value: Any) -> None:
        if value["unread"]:
            raise rebarfit.RebarfitError(say("hosts.schedule_lacks", count=len(value["unread"])))
        self.report(
            {"WARNING" if value["warnings"] else "INFO"},
            " ".join([say("hosts.wrote", path=self.filepath), *value["warnings"]]),
        )


class REBARFIT_OT_choose_schedule(bpy.types.Operator):
    bl_idname, bl_label, bl_options = "rebarfit.choose_schedule", say("hosts.schedule"), {"INTERNAL"}
    bl_description = say("hosts.schedule_tip")
    filepath: StringProperty(subtype="FILE_PATH", default="schedule.xlsx")
    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Any, event: Any) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> set[str]:
        bpy.ops.rebarfit.schedule("INVOKE_DEFAULT", filepath=self.filepath)
        return {"FINISHED"}


class REBARFIT_OT_survey_sheet(_Long, bpy.types.Operator):
    bl_idname, bl_label = "rebarfit.survey_sheet", say("hosts.blank_survey")
    bl_description = say("hosts.blank_survey_tip")
    filepath: StringProperty(subtype="FILE_PATH", default="survey.xlsx")

    def invoke(self, context: Any, event: Any) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def prepare(self, context: Any) -> Work:
        model, target, settings = (
            _model(context)[0],
            bpy.path.abspath(self.filepath),
            settings_of(context.scene),
        )
        return lambda progress: hosting.write_survey_sheet(model, target, settings)

    def finish(self, context: Any, value: Any) -> None:
        self.report({"INFO"}, value)


class REBARFIT_OT_open_report(_Long, bpy.types.Operator):
    bl_idname, bl_label = "rebarfit.open_report", say("hosts.open_report")
    bl_description = say("hosts.open_report_tip")

    def prepare(self, context: Any) -> Work:
        result = _shown(context).result
        return lambda progress: hosting.write_page(result, progress)

    def finish(self, context: Any, value: Any) -> None:
        self.report({"INFO"}, say("hosts.wrote_page", path=str(value)))
        if not bpy.app.background:
            bpy.ops.wm.url_open(url=value.as_uri())


class REBARFIT_OT_select(bpy.types.Operator):
    bl_idname, bl_label = "rebarfit.select", say("hosts.go_to")
    bl_description = say("hosts.go_to_tip")
    index: IntProperty(min=0)

    def execute(self, context: Any) -> set[str]:
        if self.index >= len(context.scene.rebarfit.findings):
            self.report({"ERROR"}, say("hosts.no_such_finding", index=self.index))
            return {"CANCELLED"}
        context.scene.rebarfit.active_finding = self.index
        return {"FINISHED"}


class REBARFIT_OT_cancel(bpy.types.Operator):
    bl_idname, bl_label = "rebarfit.cancel", say("hosts.cancel")
    bl_description = say("hosts.cancel_tip")

    def execute(self, context: Any) -> set[str]:
        cancel_job()
        return {"FINISHED"}


CLASSES = tuple(each for name, each in list(globals().items()) if name.startswith("REBARFIT_OT_"))
