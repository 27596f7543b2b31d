"""FreeCAD's own Python. install.py runs this file before rebarfit can be imported."""

import sys
from pathlib import Path

import FreeCAD


def python() -> str | None:
    """sys.executable is FreeCAD itself, so look for the Python that it was built with."""
    version = f"python{sys.version_info.major}.{sys.version_info.minor}"
    for folder in (Path(FreeCAD.getHomePath(), "bin"), Path(sys.prefix, "bin"), Path(sys.prefix)):
        for name in ("python.exe", version, "python"):
            if (folder / name).is_file():
                return str(folder / name)
    return None
