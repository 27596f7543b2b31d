"""The zips for Blender and FreeCAD, and the index from which Blender installs and updates."""

import hashlib
import json
import re
import tomllib
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from notices import LICENCES, notices
from wheels import libraries

ROOT = Path(__file__).resolve().parent.parent
#: The Blender versions that may have each Python. The greatest is the first that does not.
#: Blender's own builds change over at 5.1, but Debian's 4.3 already has 3.13.
BLENDERS = {
    "3.11": {"blender_version_min": "4.2.0", "blender_version_max": "5.1.0"},
    "3.13": {"blender_version_min": "4.3.2"},
}
_PERMISSIONS = {
    "files": "Read IFC models and surveys, and write results",
    "network": "Download numba for the analysis, when you press its button",
}


def _version(wheel: Path) -> str:
    return wheel.name.split("-")[1]


def _write(target: Path, members: Mapping[str, Path | bytes]) -> Path:
    part = target.with_suffix(".part")
    with zipfile.ZipFile(part, "w") as archive:
        for name, source in sorted(members.items()):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            packing = zipfile.ZIP_STORED if name.endswith(".whl") else zipfile.ZIP_DEFLATED
            archive.writestr(entry, source.read_bytes() if isinstance(source, Path) else source, packing)
    return part.replace(target)


def _manifest(own: Path, platform: str, python: str) -> bytes:
    values = {
        "schema_version": "1.0.0",
        "id": "rebarfit",
        "version": _version(own),
        "name": "rebarfit",
        "tagline": "Find and fix reinforcement clashes in IFC models",
        "maintainer": "The rebarfit contributors",
        "type": "add-on",
        "tags": ["Import-Export"],
        **BLENDERS[python],
        "license": [f"SPDX:{each}" for each in LICENCES],
        "platforms": [platform],
        "wheels": [f"./wheels/{own.name}"],
    }
    lines = [[f"{key} = {json.dumps(value)}" for key, value in own.items()] for own in (values, _PERMISSIONS)]
    return "\n".join([*lines[0], "", "[permissions]", *lines[1], ""]).encode()


def blender_zip(
    out: Path, own: Path, platform: str, python: str, scratch: Path, texts: Mapping[str, bytes]
) -> Path:
    wheels = libraries(scratch, platform, python)
    members: dict[str, Path | bytes] = {
        "blender_manifest.toml": _manifest(own, platform, python),
        "LICENSE": ROOT / "LICENSE",
        f"wheels/{own.name}": own,
        **{f"wheels/{python}/{wheel.name}": wheel for wheel in wheels},
        **{each.name: each for each in (ROOT / "plugin" / "blender" / "rebarfit_blender").glob("*.py")},
        **texts,
        **notices(wheels),
    }
    return _write(out / f"rebarfit-{_version(own)}-{platform}-py{python.replace('.', '')}.zip", members)


def index(out: Path, zips: Mapping[Path, str]) -> Path:
    """`zips` has the Python of each. The addresses are relative, so the folder can be served anywhere."""
    entries = []
    for path, python in zips.items():
        with zipfile.ZipFile(path) as archive:
            entry: dict[str, Any] = tomllib.loads(archive.read("blender_manifest.toml").decode())
        del entry["wheels"]
        entry["python_versions"] = [python]
        content = path.read_bytes()
        digest = hashlib.sha256(content).hexdigest()
        entries.append(
            entry
            | {
                "archive_url": f"./{path.name}",
                "archive_size": len(content),
                "archive_hash": f"sha256:{digest}",
            }
        )
    target = out / "index.json"
    target.write_text(json.dumps({"version": "v1", "blocklist": [], "data": entries}, indent=2), "utf-8")
    return target


def freecad_zip(out: Path, own: Path) -> Path:
    """It holds no library. Its installer fetches those that suit the FreeCAD that runs it."""
    folder = ROOT / "plugin" / "freecad"
    members: dict[str, Path | bytes] = {
        each.relative_to(folder).as_posix(): each
        for each in folder.rglob("*")
        if each.is_file() and "__pycache__" not in each.parts
    }
    package = (folder / "package.xml").read_bytes()
    members["package.xml"] = re.sub(rb"(?<=<version>)[^<]*", _version(own).encode(), package)
    members |= {own.name: own, "LICENSE": ROOT / "LICENSE", "pyproject.toml": ROOT / "pyproject.toml"}
    return _write(out / f"rebarfit-freecad-{_version(own)}.zip", members)
