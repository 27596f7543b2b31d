"""Runs inside FreeCAD, with or without a window. The environment names the model and the output."""

import json
import os
import time
import traceback
from pathlib import Path

import FreeCAD

MODEL, OUT = os.environ["REBARFIT_TEST_MODEL"], Path(os.environ["REBARFIT_TEST_OUT"])
seen = {}


def state(session):
    counts = {
        role.lower(): sum(
            len(session.document.getObject(f"Rebarfit{top}{role}").Shape.Wires) for top in ("", "Top")
        )
        for role in ("Bars", "Proposal")
    }
    return {
        "findings": len(session.findings),
        "file": session.filepath,
        "proposal": session.shown.is_proposal,
        "bars": counts["bars"],
        "preview": counts["proposal"],
    }


def on_a_file(session, check, select, fix, apply):
    start = time.perf_counter()
    check()
    seen["seconds"] = time.perf_counter() - start
    seen["ids"] = [each["id"] for each in session.findings]
    seen["points"] = [list(vertex.Point) for vertex in session.document.RebarfitClashPoints.Shape.Vertexes]
    seen["checked"] = state(session)
    seen["selected"] = [select(), len(session.document.RebarfitSelection.Shape.Wires)]
    fix()
    seen["previewed"] = state(session)
    seen["top_mat_is_aside"] = (
        bool(session.document.RebarfitTopBars.Shape.Wires) and not session.document.RebarfitTopBars.Visibility
    )
    apply()
    seen["applied"] = state(session)
    session.document.undo()
    seen["undone"] = state(session)


def without_a_window():
    from rebarfit_freecad.session import session_of

    from rebarfit import RebarfitError

    session = session_of()
    try:
        session.check(MODEL + ".absent")
    except RebarfitError as error:
        seen["error"] = str(error)
    on_a_file(
        session,
        lambda: session.check(MODEL),
        lambda: [each.Name for each in session.select(3)],
        lambda: session.fix(MODEL),
        session.apply,
    )


def in_japanese():
    from rebarfit_freecad.session import session_of

    from rebarfit import hosting

    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/General").SetString("Language", "Japanese")
    session = session_of()
    seen["japanese"] = [
        session.survey_sheet(OUT.with_name("survey.xlsx"), MODEL),
        hosting.review(session.check(MODEL))[0][1],
    ]
    if FreeCAD.GuiUp:
        from rebarfit_freecad.workbench import open_panel

        seen["japanese"].append(open_panel().actions[0].text())


def own_rebar():
    """Two sets of three straight bars that cross 8 mm deep, and one bent bar."""
    import Arch
    import Draft
    from rebarfit_freecad.session import session_of

    document, vector = FreeCAD.newDocument(), FreeCAD.Vector
    slab = Arch.makeStructure(length=2000, width=2000, height=300)
    slab.Placement.Base = vector(0, 1000, 150)
    document.recompute()
    shapes = [
        ([(100, 0, 100), (1900, 0, 100)], (0, 1, 0), 3),
        ([(0, 100, 112), (0, 1900, 112)], (1, 0, 0), 3),
        ([(500, 0, 250), (500, 0, 160), (900, 0, 160)], (0, 1, 0), 1),
    ]
    for points, direction, amount in shapes:
        rebar = Arch.makeRebar(
            slab, Draft.makeWire([vector(*point) for point in points], face=False), 20, amount, 300
        )
        rebar.Direction, rebar.Rounding = vector(*direction), 3
    result = session_of(document).check()
    seen["own"] = [
        result.report["summary"]["bars"],
        [each["gap_mm"] for each in result.findings if each["kind"] == "hard"],
    ]


def in_a_window():
    import FreeCADGui
    from PySide import QtGui

    FreeCADGui.activateWorkbench("RebarfitWorkbench")
    FreeCADGui.runCommand("Rebarfit_Panel")
    from rebarfit_freecad.workbench import open_panel

    panel = open_panel()

    def press(button, then=lambda: None):
        button.click()
        then()
        while panel.timer.isActive():
            QtGui.QApplication.processEvents()
            time.sleep(0.01)

    def select():
        panel.tree.setCurrentItem(panel.tree.topLevelItem(0).child(3))
        return [each.Name for each in FreeCADGui.Selection.getSelection()]

    panel.file.setText(MODEL + ".absent")
    press(panel.actions[0])
    seen["error"] = panel.message.text()
    panel.file.setText(MODEL)
    press(panel.actions[1], panel.cancel.click)
    seen["cancelled"] = [panel.message.text(), panel.session.shown is None]
    on_a_file(
        panel.session,
        lambda: press(panel.actions[0]),
        select,
        lambda: press(panel.actions[1]),
        lambda: press(panel.apply),
    )
    panel.reject()
    own_rebar()


try:
    in_a_window() if FreeCAD.GuiUp else without_a_window()
    in_japanese()
except Exception:
    seen["crash"] = traceback.format_exc()
OUT.write_text(json.dumps(seen))
os._exit(0)
