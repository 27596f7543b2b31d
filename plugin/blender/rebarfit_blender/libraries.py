"""The bundled libraries, used only where Blender and its other add-ons lack them.

Wheels listed in a manifest share one folder, where the newest wins, and ours would replace
Bonsai's ifcopenshell. So these are unpacked apart, and go at the very end of the search path.
"""

import importlib
import shutil
import sys
import zipfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import bpy

_WHEELS = Path(__file__).parent / "wheels"


def _missing() -> Iterator[tuple[Path, Path]]:
    """Each wheel whose package cannot be imported, and the folder for it."""
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    if _WHEELS.is_dir() and not (_WHEELS / version).is_dir():
        raise ImportError(f"This Blender has Python {version}. Install the zip of rebarfit for that Python.")
    for wheel in _WHEELS.glob(f"{version}/*.whl"):
        project = wheel.name.split("-")[0].lower()
        package = {
            "pillow": "PIL",
            "bcf_client": "bcf",
            "python_dateutil": "dateutil",
            "fonttools": "fontTools",
        }.get(project, project)
        if package not in sys.modules and find_spec(package) is None:
            yield (
                wheel,
                Path(
                    bpy.utils.extension_path_user(__package__, path=version, create=True),
                    "-".join(wheel.name.split("-")[:2]),
                ),
            )


def unpack_missing() -> list[Path]:
    folders = []
    for wheel, folder in _missing():
        if not folder.exists():
            part = folder.with_name(f"{folder.name}.part")
            shutil.rmtree(part, ignore_errors=True)
            with zipfile.ZipFile(wheel) as archive:
                archive.extractall(part)
            part.rename(folder)
        folders.append(folder)
    return folders


def load() -> None:
    """Called at the first use and not at start-up, so that Bonsai has always had its turn."""
    sys.path.extend(str(folder) for folder in unpack_missing() if str(folder) not in sys.path)
    importlib.invalidate_caches()
