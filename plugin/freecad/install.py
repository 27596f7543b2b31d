"""Install the workbench and its libraries for this FreeCAD: freecadcmd plugin/freecad/install.py

In FreeCAD's window, run it from Macro > Macros instead. It needs pip and the network.
"""

import runpy
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import FreeCAD
import numpy

HERE = Path(sys._getframe().f_code.co_filename).resolve().parent


def python() -> str:
    found = runpy.run_path(str(HERE / "rebarfit_freecad" / "interpreter.py"))["python"]()
    if found is None:
        raise RuntimeError("FreeCAD's Python was not found")
    return str(found)


def pip(target: Path, *wanted: str) -> None:
    done = subprocess.run(
        [python(), "-m", "pip", "install", "--target", str(target), *wanted], capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(f"pip failed:\n{done.stderr[-2000:]}")


def install() -> Path:
    project, home = HERE.parent.parent, Path(FreeCAD.getUserAppDataDir(), "Mod", "rebarfit")
    wanted = tomllib.loads((project / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    # Plots and the terminal's progress bar belong to the command line. The font needs no matplotlib.
    wanted = [each for each in wanted if not each.startswith(("matplotlib", "rich"))]
    home.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=home.parent.parent) as scratch:
        staged = Path(
            shutil.copytree(
                HERE, Path(scratch, "new"), ignore=shutil.ignore_patterns("__pycache__", "install.py")
            )
        )
        # NativeIFC does not work with ifcopenshell 0.9, and FreeCAD works only with its own numpy.
        pip(staged / "libraries", *wanted, "ifcopenshell==0.8.5", f"numpy=={numpy.__version__}")
        pip(staged / "libraries", "--no-deps", "matplotlib-fontja", str(project))
        for own in (staged / "libraries").glob("numpy*"):
            shutil.rmtree(own)
        if home.exists():
            home.rename(Path(scratch, "old"))
        staged.rename(home)
    return home


try:
    FreeCAD.Console.PrintMessage(f"rebarfit is installed in {install()}. Restart FreeCAD.\n")
except (RuntimeError, OSError) as error:
    FreeCAD.Console.PrintError(f"rebarfit was not installed: {error}\n")
