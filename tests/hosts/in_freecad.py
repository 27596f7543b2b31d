"""Runs inside FreeCAD, with or without a window. The environment names the model and the output."""

import json
import os
import time
import traceback
from dataclasses import replace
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


def refusal(action):
    from rebarfit import RebarfitError

    try:
        action()
    except RebarfitError as error:
        return str(error)
    return ""


def as_the_inputs_change(session, set_to, check, apply):
    """Starts with a proposal on show. `check` and `apply` return what the user is told."""

    def is_shown():
        return bool(session.shown or session.document.RebarfitBars.Shape.Wires)

    session.schedule(OUT.with_name("shown.csv"))
    set_to(seeds=2)
    seen["shown"] = [is_shown()]
    set_to(tolerances={"pile_offset_mm": 50})
    seen["shown"].append(is_shown())
    seen["reasons"] = [session.dropped]
    session.document.undo()
    seen["shown"].append(is_shown())
    seen["offset"] = session.settings.tolerances.get("pile_offset_mm", 100)
    with open(MODEL, "a") as stream:
        stream.write("\n")
    seen["reasons"].append(apply())
    seen["shown"].append(is_shown())
    session.document.undo()
    seen["shown"].append(is_shown())
    loads = OUT.with_name("loads.csv")
    loads.write_text("on,axial_kn\nFooting*,1000\n")
    set_to(loads=str(loads))
    check()
    seen["strength"] = session.shown.result.summary().splitlines()[-1]
    loads.write_text("on,axial_kn\nFooting*,heavy\n")
    seen["reasons"].append(check())
    seen["shown"].append(is_shown())
    set_to(loads="")


def without_a_window():
    from rebarfit_freecad.session import session_of

    session = session_of()
    seen["error"] = refusal(lambda: session.check(MODEL + ".absent"))
    on_a_file(
        session,
        lambda: session.check(MODEL),
        lambda: [each.Name for each in session.select(3)],
        lambda: session.fix(MODEL),
        session.apply,
    )
    as_the_inputs_change(
        session,
        lambda **values: setattr(session, "settings", replace(session.settings, **values)),
        lambda: refusal(lambda: session.check(MODEL)),
        lambda: refusal(session.apply),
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
    session = session_of(document)
    seen["own_edited"] = [session.drop_if_outdated(is_thorough=True)]
    rebar.Diameter = 25
    seen["own_edited"].append(refusal(lambda: session.schedule(OUT.with_name("own.csv"))))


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
        return panel.message.text()

    def set_to(seeds=None, tolerances=(), loads=""):
        panel.seeds.setValue(seeds or panel.seeds.value())
        panel.fields.loads.setText(loads)
        for key in tolerances:
            panel.fields.tolerances[key].setValue(tolerances[key])

    def hidden_buttons():
        QtGui.QApplication.processEvents()
        buttons = [*panel.actions[:-1], panel.apply, panel.discard]
        return [each.text() for each in buttons if each.visibleRegion().boundingRect() != each.rect()]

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
    seen["after_undo"] = [panel.file.text(), panel.message.text()]
    seen["hidden_buttons"] = hidden_buttons()
    as_the_inputs_change(panel.session, set_to, lambda: press(panel.actions[0]), lambda: press(panel.apply))
    panel.reject()
    own_rebar()


try:
    in_a_window() if FreeCAD.GuiUp else without_a_window()
    in_japanese()
except Exception:
    seen["crash"] = traceback.format_exc()
OUT.write_text(json.dumps(seen))
os._exit(0)
