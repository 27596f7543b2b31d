"""Runs inside FreeCAD: first in a window with no numba, then under freecadcmd on the same profile."""

import json
import os
import time
import traceback
from pathlib import Path

import FreeCAD
import numpy as np

MODEL, OUT = os.environ["REBARFIT_TEST_MODEL"], Path(os.environ["REBARFIT_TEST_OUT"])
seen = {}


def cracks():
    return FreeCAD.ActiveDocument.findObjects("Mesh::Feature")


def in_a_window():
    import FreeCADGui
    from PySide import QtGui

    FreeCADGui.activateWorkbench("RebarfitWorkbench")
    from rebarfit_freecad.workbench import open_panel

    from rebarfit import hosting

    panel = open_panel()
    document = panel.session.document

    def wait(until=lambda: False):
        while panel.timer.isActive() and not until():
            QtGui.QApplication.processEvents()
            time.sleep(0.01)

    def press(button):
        button.click()
        wait()

    panel.file.setText(MODEL)
    panel.cell.setValue(400)
    panel.seeds.setValue(1)
    FreeCADGui.runCommand("Rebarfit_Analyse")
    seen["without"], seen["offers"] = panel.message.text(), [not panel.install.isHidden()]
    press(panel.install)
    seen["offers"].append(not panel.install.isHidden())
    panel.analysis.click()
    wait(panel.message.text)
    seen["told"] = panel.message.text()
    press(panel.cancel)
    seen["cancelled"] = panel.message.text()
    press(panel.analysis)
    assert panel.session.shown, panel.message.text()
    seen["review"] = hosting.review(panel.session.shown.result)
    points = np.array([list(point.Vector) for each in cracks() for point in each.Mesh.Points])
    seen["box"] = [points.min(axis=0).tolist(), points.max(axis=0).tolist()]
    seen["colours"] = len({each.ViewObject.ShapeColor for each in cracks()})
    seen["legend"] = panel.legend.widths.text()
    seen["visible"] = [sum(each.ViewObject.isVisible() for each in cracks())]
    for _ in range(2):
        press(panel.legend.switch)
        seen["visible"].append(sum(each.ViewObject.isVisible() for each in cracks()))
    press(panel.discard)
    seen["left"] = [len(cracks())]
    document.undo()
    seen["left"].append(len(cracks()))
    press(panel.apply)
    seen["written"] = panel.session.filepath
    panel.session.check(MODEL)
    seen["left"].append(len(cracks()))
    seen["numpy"], seen["folder"] = np.__file__, str(panel.session.analysis_folder.path)


def after_a_restart():
    from rebarfit_freecad.session import session_of

    from rebarfit import hosting

    session, seen["told"] = session_of(), []
    session.settings = hosting.Settings({}, cell_mm=400, seeds=1)
    session.analyse(MODEL, seen["told"].append)
    seen["bands"] = len(cracks())


try:
    in_a_window() if FreeCAD.GuiUp else after_a_restart()
except Exception:
    seen["crash"] = traceback.format_exc()
OUT.write_text(json.dumps(seen))
os._exit(0)
