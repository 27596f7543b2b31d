"""The workbench and its commands. Each opens the task panel, and presses one of its buttons."""

from typing import Any

import FreeCAD
import FreeCADGui

from . import HOME

_COMMANDS = {
    "Rebarfit_Panel": ("rebarfit", "rebarfit panel", "Open the settings and the findings"),
    "Rebarfit_Check": ("check", "Check", "Find the bars that do not fit"),
    "Rebarfit_Fix": ("fix", "Fix", "Propose a layout that fits, as a preview"),
    "Rebarfit_Schedule": ("schedule", "Schedule", "Write a bar schedule"),
    "Rebarfit_Report": ("report", "Open report", "Open the report in a browser"),
}
_OPEN: list[Any] = []


def open_panel() -> Any:
    """The panel of the active document, or None if it cannot be shown."""
    try:
        from .panel import Panel
        from .session import session_of
    except ImportError as error:
        FreeCAD.Console.PrintError(f"rebarfit lacks a library ({error}). Run its install.py.\n")
        return None
    session = session_of()
    if _OPEN and _OPEN[0].session.on_change and FreeCADGui.Control.activeDialog():
        if _OPEN[0].session is session:
            return _OPEN[0]
        _OPEN[0].reject()
    if FreeCADGui.Control.activeDialog():
        FreeCAD.Console.PrintError("Close the other task panel before opening rebarfit's.\n")
        return None
    _OPEN[:] = [Panel(session)]
    FreeCADGui.Control.showDialog(_OPEN[0])
    return _OPEN[0]


class _Command:
    def __init__(self, icon: str, text: str, tip: str) -> None:
        self._resources = {"Pixmap": str(HOME / "icons" / f"{icon}.svg"), "MenuText": text, "ToolTip": tip}

    def GetResources(self) -> dict[str, str]:
        return self._resources

    def Activated(self) -> None:
        panel = open_panel()
        if panel and self._resources["MenuText"] in panel.buttons:
            panel.buttons[self._resources["MenuText"]]()


class RebarfitWorkbench(FreeCADGui.Workbench):
    MenuText, ToolTip = "rebarfit", "Find and fix reinforcement clashes"
    Icon = str(HOME / "icons" / "rebarfit.svg")

    def Initialize(self) -> None:
        for name, about in _COMMANDS.items():
            FreeCADGui.addCommand(name, _Command(*about))
        self.appendToolbar("rebarfit", list(_COMMANDS))
        self.appendMenu("rebarfit", list(_COMMANDS))

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"
