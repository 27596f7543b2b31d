"""FreeCAD runs this at start-up, with or without a window."""

import rebarfit_freecad  # noqa: F401
