"""What a release holds, and Blender's install from its index."""

import importlib
import json
import os
import re
import shutil
import threading
import tomllib
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from launching import run

import rebarfit
from support import ROOT


def python():
    return os.environ["REBARFIT_BPY"].split(os.pathsep)[0]


def test_each_blender_zip_is_valid_small_and_has_its_licences(release, extension):
    validator = next(Path(python()).parent.parent.rglob("bl_pkg/cli/blender_ext.py"))
    entries = json.loads((release / "index.json").read_text())["data"]
    assert {"linux-x64", "windows-x64"} <= {each["platforms"][0] for each in entries}
    for entry in entries:
        path = release / entry["archive_url"]
        assert run([python(), validator, "validate", path]).returncode == 0
        assert path.stat().st_size == entry["archive_size"] < 100e6
        assert {"SPDX:GPL-3.0-or-later", "SPDX:LGPL-3.0-or-later", "SPDX:MIT"} <= set(entry["license"])
        with zipfile.ZipFile(path) as archive:
            names, notice = archive.namelist(), archive.read("NOTICE.txt").decode()
            assert b"GNU LESSER GENERAL PUBLIC LICENSE" in archive.read("licences/LGPL-3.0.txt")
            assert b"Version 3, 29 June 2007" in archive.read("licences/GPL-3.0.txt")
        wheels = dict(re.findall(r"wheels/3\.\d+/(\w+)-([^-]+)", " ".join(names)))
        assert not wheels.keys() & {"numpy", "numba", "llvmlite", "requests"}
        assert {"ifcopenshell", "bcf_client", "xsdata", "scipy"} <= wheels.keys()
        for project, version in wheels.items():
            assert re.search(rf"(?im)^{project.replace('_', '.')} {re.escape(version)}: \w", notice)


def test_blender_installs_and_updates_from_the_index(release, extension, tmp_path, monkeypatch):
    served = tmp_path / "served"
    (served / "next").mkdir(parents=True)
    for each in release.iterdir():
        (served / each.name).symlink_to(each.resolve())
    with zipfile.ZipFile(extension) as old, zipfile.ZipFile(served / "next" / "next.zip", "w") as new:
        for name in old.namelist():
            later = (
                re.sub(rb"(?m)^version = .*$", b'version = "99.0.0"', old.read(name))
                if name.endswith(".toml")
                else None
            )
            new.writestr(name, later or old.read(name))
    monkeypatch.syspath_prepend(ROOT / "release")
    importlib.import_module("zips").index(served / "next", {served / "next" / "next.zip": "3.11"})
    model, out = shutil.copy(ROOT / "ifc_samples" / "four_piles.ifc", tmp_path), tmp_path / "seen.json"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/index.json"
        command = [python(), Path(__file__).with_name("index_in_blender.py"), address, model, out]
        process = run(command, BLENDER_USER_RESOURCES=tmp_path / "profile", no_proxy="127.0.0.1")
        server.shutdown()
    assert out.exists(), process.stdout[-3000:] + process.stderr[-3000:]
    seen = json.loads(out.read_text())
    first, second = (tomllib.loads(seen[key]) for key in ("installed", "updated"))
    assert (first["version"], first["platforms"], second["version"]) == (
        rebarfit.__version__,
        ["linux-x64"],
        "99.0.0",
    )
    assert seen["findings"] == seen["findings_after"] == len(rebarfit.check(model).findings) > 0
