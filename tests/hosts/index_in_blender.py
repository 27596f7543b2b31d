"""Runs inside a bare bpy: index_in_blender.py ADDRESS MODEL OUT. It installs or updates from the index."""

import json
import sys
from pathlib import Path

import bpy

address, model, out = sys.argv[-3:]
preferences = bpy.context.preferences
preferences.system.use_online_access = True
# Blender's own catalogue is not under test, and must not be asked.
for each in list(preferences.extensions.repos):
    if each.use_remote_url:
        preferences.extensions.repos.remove(each)
repository = preferences.extensions.repos.new(name="Release", module="release", remote_url=address)
number, seen = list(preferences.extensions.repos).index(repository), {}
manifest = Path(repository.directory, "rebarfit", "blender_manifest.toml")
bpy.ops.extensions.repo_sync(repo_index=number)
bpy.ops.extensions.package_install(repo_index=number, pkg_id="rebarfit", enable_on_install=True)
seen["installed"] = manifest.read_text()
bpy.ops.rebarfit.check(filepath=model)
seen["findings"] = len(bpy.context.scene.rebarfit.findings)

repository.remote_url = address.replace("index.json", "next/index.json")
bpy.ops.extensions.repo_sync(repo_index=number)
bpy.ops.extensions.package_upgrade_all()
seen["updated"] = manifest.read_text()
bpy.ops.rebarfit.check(filepath=model)
seen["findings_after"] = len(bpy.context.scene.rebarfit.findings)
Path(out).write_text(json.dumps(seen))
