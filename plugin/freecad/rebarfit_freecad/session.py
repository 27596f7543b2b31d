"""rebarfit's work on one document. It needs no window, so it also runs under freecadcmd."""

import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import FreeCAD

import rebarfit
from rebarfit import hosting
from rebarfit.hosting import say

from . import drawing, interpreter, showing, sources
from .language import follow_language
from .showing import Shown

_KEPT = 6


@dataclass(frozen=True)
class Task:
    """`work` may run in another thread. `finish` takes its value, and must run in FreeCAD's."""

    work: Callable[[Any], Any]
    finish: Callable[[Any], Any]

    def run(self) -> Any:
        return self.finish(self.work(None))


class Session:
    def __init__(self, document: Any) -> None:
        self.document, self.settings = document, hosting.Settings({})
        # Not under Mod/rebarfit, which an upgrade replaces.
        self.analysis_folder = hosting.AnalysisFolder(Path(FreeCAD.getUserAppDataDir(), "rebarfit"))
        self.shows_cracks = True
        self.on_change: Callable[[], None] | None = None
        self._shown: dict[str, Shown] = {}
        self._applied = getattr(document.getObject("Rebarfit"), "Applied", 0)

    @property
    def shown(self) -> Shown | None:
        return self._shown.get(getattr(self.document.getObject("Rebarfit"), "Token", ""))

    @property
    def filepath(self) -> str:
        """The chosen file of the result that is shown."""
        return str(getattr(self.document.getObject("Rebarfit"), "File", ""))

    @property
    def findings(self) -> list[dict[str, Any]]:
        return list(self.shown.result.findings) if self.shown else []

    def check(self, filepath: str = "") -> Any:
        """Check a file, or without one the document's own model. Returns the `rebarfit.Result`."""
        return self.examining(filepath, fixing=False).run()

    def fix(self, filepath: str = "") -> Any:
        """Show a proposal as a preview."""
        return self.examining(filepath, fixing=True).run()

    def analyse(self, filepath: str = "", tell: Callable[[str], object] | None = None) -> Any:
        """As `fix`, with the nonlinear analysis. `tell(sentence)` hears how long it will take."""
        return self.analysing(filepath, tell).run()

    def install_analysis(self) -> str:
        """Download the packages that the analysis lacks."""
        return str(self.installing().run())

    def show_cracks(self, is_visible: bool) -> None:
        self.shows_cracks = is_visible
        for each in drawing.cracks_of(self.document):
            each.Visibility = is_visible

    def apply(self) -> str:
        """Accept the proposal, as one undo step. Returns the file written, if there is one."""
        return str(self.applying().run())

    def _model(self, filepath: str) -> tuple[Any, Shown]:
        if filepath:
            return filepath, Shown(path=filepath)
        if (file := sources.native_file(self.document)) is not None:
            return hosting.snapshot(file), Shown()
        if (own := sources.own_rebar(self.document)) is not None:
            return own[0], Shown(names=own[1])
        raise rebarfit.RebarfitError(say("hosts.no_freecad_model"))

    def _current(self) -> Shown:
        if self.shown is None:
            raise rebarfit.RebarfitError(say("hosts.run_first"))
        return self.shown

    def examining(self, filepath: str, fixing: bool) -> Task:
        return self._examining(filepath, fixing, self.settings.fix if fixing else self.settings.check)

    def analysing(self, filepath: str, tell: Callable[[str], object] | None = None) -> Task:
        settings, folder = self.settings, self.analysis_folder
        folder.require()
        return self._examining(
            filepath, True, lambda model, progress: settings.analyse(model, folder, progress, tell)
        )

    def installing(self) -> Task:
        if (python := interpreter.python()) is None:
            raise rebarfit.RebarfitError(say("hosts.no_python"))
        return Task(lambda progress: self.analysis_folder.install(python, progress), lambda said: said)

    def _examining(self, filepath: str, fixing: bool, run: Callable[[Any, Any], Any]) -> Task:
        model, origin = self._model(str(filepath))

        def finish(result: Any) -> Any:
            with self._step(say("hosts.undo_fix") if fixing else say("hosts.undo_check")):
                self._show(replace(origin, result=result, is_proposal=fixing))
            return result

        return Task(lambda progress: run(model, progress), finish)

    def applying(self) -> Task:
        shown = self._current()
        if not shown.is_proposal:
            raise rebarfit.RebarfitError(say("hosts.no_proposal"))
        if not shown.path and not shown.names:
            return Task(lambda progress: None, lambda _: self._apply_native(shown))
        folder = hosting.output_folder(shown.path or self.document.FileName)

        def finish(written: list[Any]) -> str:
            if written[0].suffix != ".ifc":
                raise rebarfit.RebarfitError(shown.result.warnings[0])
            with self._step(say("hosts.undo_apply")):
                self._show(Shown(shown.result, str(written[0])))
            return str(written[0])

        return Task(lambda progress: shown.result.write(folder, progress=progress), finish)

    def _apply_native(self, shown: Shown) -> str:
        file = sources.native_file(self.document)
        file.begin_transaction()
        try:
            shown.result.apply(file)
        except BaseException:
            file.discard_transaction()
            raise
        file.end_transaction()
        with self._step(say("hosts.undo_apply")):
            drawing.group_of(self.document).Applied = self._applied = self._applied + 1
            self._show(replace(shown, is_proposal=False))
            sources.hide_removed(self.document)
            sources.forget_native_shapes(self.document)
            self.document.recompute()
        return ""

    def scheduling(self, filepath: str, target: str) -> Task:
        model = self._model(filepath)[0]

        def finish(made: dict[str, Any]) -> str:
            if made["unread"]:
                raise rebarfit.RebarfitError(say("hosts.schedule_lacks", count=len(made["unread"])))
            return " ".join([say("hosts.wrote", path=target), *made["warnings"]])

        return Task(
            lambda progress: rebarfit.schedule(model, target, progress=progress, lang=hosting.language()),
            finish,
        )

    def survey_sheet(self, target: str, filepath: str = "") -> str:
        """Write a blank survey for a file, or for the document's own model."""
        return str(self.surveying(filepath, target).run())

    def surveying(self, filepath: str, target: str) -> Task:
        model, settings = self._model(str(filepath))[0], self.settings
        return Task(
            lambda progress: hosting.write_survey_sheet(model, str(target), settings), lambda said: said
        )

    def reporting(self, opened: Callable[[Any], Any]) -> Task:
        result = self._current().result
        return Task(lambda progress: hosting.write_page(result, progress), opened)

    def discard(self) -> None:
        with self._step(say("hosts.undo_discard")):
            drawing.group_of(self.document).Token = ""
            for role in drawing.STYLES:
                drawing.draw(self.document, role, [])
            drawing.draw_cracks(self.document, [])

    def select(self, number: int) -> list[Any]:
        """Select a finding's bars and zoom to the place. Returns the objects."""
        shown = self._current()
        finding = shown.result.report["findings"][number]
        keys = hosting.bars_of(finding)
        objects = [drawing.draw(self.document, "Selection", (shown.bars[key]["points_mm"] for key in keys))]
        if shown.names:
            objects += [self.document.getObject(shown.names[guid]) for guid, _ in keys if guid in shown.names]
        elif not shown.path:
            objects += sources.native_objects(self.document, [guid for guid, _ in keys])
        if FreeCAD.GuiUp:
            import FreeCADGui

            FreeCADGui.Selection.clearSelection()
            for each in filter(None, objects):
                FreeCADGui.Selection.addSelection(each)
        drawing.look_at(self.document, finding["point_mm"], 1500)
        return objects

    @contextmanager
    def _step(self, name: str) -> Iterator[None]:
        # freecadcmd starts a document with undo switched off.
        self.document.UndoMode = 1
        self.document.openTransaction(name)
        try:
            yield
        except BaseException:
            self.document.abortTransaction()
            self.follow_undo()
            raise
        self.document.commitTransaction()
        if self.on_change:
            self.on_change()

    def _show(self, shown: Shown) -> None:
        first, group = self.shown is None, drawing.group_of(self.document)
        group.Token, group.File = uuid.uuid4().hex, shown.path
        self._shown = dict([*self._shown.items(), (group.Token, shown)][-_KEPT:])
        showing.draw(self.document, shown, first)
        self.show_cracks(self.shows_cracks)

    def follow_undo(self) -> None:
        """FreeCAD's undo does not reach a NativeIFC file, so step the file to match the document."""
        wanted = getattr(self.document.getObject("Rebarfit"), "Applied", 0)
        if wanted != self._applied:
            file = sources.native_file(self.document)
            for _ in range(abs(wanted - self._applied)):
                (file.undo if wanted < self._applied else file.redo)()
            self._applied = wanted
            sources.forget_native_shapes(self.document)
        if self.on_change:
            self.on_change()


_SESSIONS: dict[str, Session] = {}


def session_of(document: Any = None) -> Session:
    """The session of a document: by default the active one, or a new one."""
    follow_language()
    document = document or FreeCAD.ActiveDocument or FreeCAD.newDocument()
    if document.Name not in _SESSIONS:
        _SESSIONS[document.Name] = Session(document)
    return _SESSIONS[document.Name]


class _Observer:
    def slotUndoDocument(self, document: Any) -> None:
        if document.Name in _SESSIONS:
            _SESSIONS[document.Name].follow_undo()

    slotRedoDocument = slotUndoDocument

    def slotDeletedDocument(self, document: Any) -> None:
        _SESSIONS.pop(document.Name, None)


FreeCAD.addDocumentObserver(_Observer())
