"""FreeCAD runs this when it has a window."""

import FreeCADGui
from rebarfit_freecad.workbench import RebarfitWorkbench

FreeCADGui.addWorkbench(RebarfitWorkbench())
