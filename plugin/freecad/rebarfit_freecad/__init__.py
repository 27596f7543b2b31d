"""rebarfit inside FreeCAD. `rebarfit_freecad.session.session_of` is the way in from a script."""

import sys
from pathlib import Path

HOME = Path(__file__).resolve().parent.parent

# Last on the path, so that any library that FreeCAD has is used in place of the installed one.
if (HOME / "libraries").is_dir() and str(HOME / "libraries") not in sys.path:
    sys.path.append(str(HOME / "libraries"))
