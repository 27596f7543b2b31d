"""Build only the Blender zips of a release, and their index: python plugin/blender/build.py OUTDIR"""

import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    release = Path(__file__).resolve().parents[2] / "release"
    sys.path.insert(0, str(release))
    runpy.run_path(str(release / "build.py"))["main"](only_blender=True)
