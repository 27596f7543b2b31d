import os
import shutil
import subprocess
import sys

import pytest
from launching import run

from support import ROOT, absent


@pytest.fixture(scope="module")
def extension(tmp_path_factory):
    if not os.environ.get("REBARFIT_BPY"):
        absent("REBARFIT_BPY does not name a Python that has bpy")
    folder = tmp_path_factory.mktemp("zips")
    subprocess.run(
        [sys.executable, ROOT / "plugin" / "blender" / "build.py", folder, "--platform=linux-x64"],
        check=True,
        timeout=1800,
    )
    return next(folder.glob("*.zip"))


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    """A clean profile, with the workbench installed as the guide says."""
    if not (shutil.which("freecadcmd", path=os.defpath) and os.environ.get("REBARFIT_FREECAD")):
        absent("freecadcmd is not installed, or REBARFIT_FREECAD is not set to 1")
    folder = tmp_path_factory.mktemp("freecad")
    environment = {f"XDG_{name}_HOME": folder for name in ("DATA", "CONFIG", "CACHE")} | {
        "FREECAD_USER_HOME": folder
    }
    process = run(["freecadcmd", ROOT / "plugin" / "freecad" / "install.py"], **environment)
    assert "is installed" in process.stdout, process.stdout + process.stderr
    # The start page is a web view, which has no part in these tests.
    general = "FreeCAD.ParamGet('User parameter:BaseApp/Preferences/General')"
    run(
        [
            "freecadcmd",
            "-c",
            f"{general}.SetString('AutoloadModule', 'PartWorkbench'); FreeCAD.saveParameter()",
        ],
        **environment,
    )
    return environment
