"""Build the Blender extension, one zip to a platform: python plugin/blender/build.py OUTDIR"""

import argparse
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PLATFORMS = {
    "windows-x64": ["win_amd64"],
    "macos-arm64": ["macosx_14_0_arm64"],
    "linux-x64": [
        "manylinux_2_31_x86_64",
        "manylinux_2_28_x86_64",
        "manylinux_2_27_x86_64",
        "manylinux_2_17_x86_64",
        "manylinux2014_x86_64",
    ],
}
# Each Blender's Python, with the numpy that it brings. That numpy is never bundled.
PYTHONS = {"3.11": "numpy==1.26.4", "3.13": "numpy>=2.3,<2.4"}
LIBRARIES = [
    "ifcopenshell>=0.8.5",
    "shapely>=2",
    "scipy",
    "jinja2",
    "bcf-client>=0.8.5",
    "openpyxl",
    "ezdxf",
    "reportlab",
    "pillow",
]
# Only a file is read from each of these, so what they depend on is left out.
DATA_ONLY = ["plotly", "matplotlib-fontja"]

MANIFEST = """\
schema_version = "1.0.0"
id = "rebarfit"
version = "{version}"
name = "rebarfit"
tagline = "Find and fix reinforcement clashes in IFC models"
maintainer = "The rebarfit contributors"
type = "add-on"
tags = ["Import-Export"]
blender_version_min = "4.2.0"
license = ["SPDX:MIT"]
platforms = ["{platform}"]
wheels = ["./wheels/{wheel}"]

[permissions]
files = "Read IFC models and surveys, and write results"
network = "Download numba for the analysis, when you press its button"
"""


def pip(*arguments: object) -> None:
    done = subprocess.run([sys.executable, "-m", "pip", *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"pip {arguments[0]} failed:\n{done.stderr[-2000:]}")


def download(folder: Path, platform: str, python: str) -> dict[str, Path]:
    target = [
        "--only-binary=:all:",
        "--python-version",
        python,
        "--dest",
        folder,
        *(f"--platform={tag}" for tag in PLATFORMS[platform]),
    ]
    pip("download", *target, PYTHONS[python], *LIBRARIES)
    pip("download", *target, "--no-deps", *DATA_ONLY)
    return {wheel.name: wheel for wheel in folder.glob("*.whl") if not wheel.name.startswith("numpy-")}


def build(out: Path, platform: str, own: Path, scratch: Path) -> Path:
    version = own.name.split("-")[1]
    wheels = {python: download(scratch / platform / python, platform, python) for python in PYTHONS}
    members = {f"wheels/{own.name}": own, "LICENSE": HERE.parent.parent / "LICENSE"}
    members |= {source.name: source for source in (HERE / "rebarfit_blender").glob("*.py")}
    for python, found in wheels.items():
        for name, wheel in found.items():
            members[f"wheels/{'any' if all(name in each for each in wheels.values()) else python}/{name}"] = (
                wheel
            )
    part = out / f"rebarfit-{version}-{platform}.part"
    with zipfile.ZipFile(part, "w") as archive:
        archive.writestr(
            "blender_manifest.toml", MANIFEST.format(version=version, platform=platform, wheel=own.name)
        )
        for name, source in sorted(members.items()):
            archive.write(source, name)
    return part.replace(part.with_suffix(".zip"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("outdir", type=Path)
    parser.add_argument("--platform", choices=PLATFORMS, action="append", help="build only this one")
    arguments = parser.parse_args()
    arguments.outdir.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        pip("wheel", "--no-deps", "--wheel-dir", scratch, HERE.parent.parent)
        own = next(Path(scratch).glob("rebarfit-*.whl"))
        for platform in arguments.platform or PLATFORMS:
            print(build(arguments.outdir, platform, own, Path(scratch)))


if __name__ == "__main__":
    main()
