"""Runs inside a bare bpy: in_blender.py ZIP MODEL OUT."""

import json
import os
import sys
import time
from pathlib import Path

import bpy
import numpy as np

archive, model, out = sys.argv[-3:]
seen = {}
bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
scene = bpy.context.scene


def drawn(role):
    """The splines of a role, in world millimetres."""
    group = bpy.data.collections["rebarfit"]
    back = np.linalg.inv(np.array(group["world_to_scene_m"]).reshape(4, 4))
    splines = [
        spline for each in group.objects if each["rebarfit_role"] == role for spline in each.data.splines
    ]
    return [(np.array([point.co[:] for point in spline.points]) @ back.T)[:, :3] * 1000 for spline in splines]


def state():
    own = bpy.context.scene.rebarfit
    return {
        "findings": len(own.findings),
        "file": own.filepath,
        "proposal": own.is_proposal,
        "bars": len(drawn("bars")),
        "preview": len(drawn("proposal")),
    }


def refusal(operator, **arguments):
    try:
        operator(**arguments)
    except RuntimeError as error:
        return str(error)
    return ""


def settings():
    """Asked for each time, since an undo replaces the scene."""
    return bpy.context.scene.rebarfit


def is_shown():
    return bool(settings().review or settings().is_proposal or drawn("bars"))


def as_the_inputs_change():
    """Starts with a proposal on show."""
    bpy.ops.rebarfit.schedule(filepath=str(Path(out).with_name("shown.csv")))
    settings().seeds = 2
    seen["shown"] = [is_shown()]
    settings().pile_offset_mm = 50
    seen["shown"].append(is_shown())
    seen["reasons"] = [settings().error]
    bpy.ops.ed.undo_push(message="Setting")
    bpy.ops.ed.undo()
    seen["shown"].append(is_shown())
    seen["offset"] = settings().pile_offset_mm
    with open(model, "a") as stream:
        stream.write("\n")
    seen["reasons"].append(refusal(bpy.ops.rebarfit.apply))
    seen["shown"].append(is_shown())
    bpy.ops.ed.undo_push(message="Refused")
    bpy.ops.ed.undo()
    seen["shown"].append(is_shown())
    loads = Path(out).with_name("loads.csv")
    loads.write_text("on,axial_kn\nFooting*,1000\n")
    settings().loads = str(loads)
    bpy.ops.rebarfit.check()
    seen["strength"] = settings().review[1].name
    loads.write_text("on,axial_kn\nFooting*,heavy\n")
    seen["reasons"].append(refusal(bpy.ops.rebarfit.check))
    seen["shown"].append(is_shown())
    settings().loads = ""


seen["error"] = refusal(bpy.ops.rebarfit.check, filepath=model + ".absent")
start = time.perf_counter()
bpy.ops.rebarfit.check(filepath=model)
bpy.context.view_layer.update()
seen["seconds"] = time.perf_counter() - start
seen["ids"] = [each.id for each in scene.rebarfit.findings]
seen["points"] = [line.mean(axis=0).tolist() for line in drawn("clash points")]
seen["checked"] = state()
bpy.ops.rebarfit.select(index=3)
seen["selected"] = [[each["rebarfit_role"] for each in bpy.context.selected_objects], len(drawn("selection"))]
bpy.ops.rebarfit.fix()
seen["previewed"] = state()
looks = {
    (each["rebarfit_role"], each.show_in_front, each.color[3] < 1)
    for each in bpy.data.collections["rebarfit"].objects
}
seen["top_mat_is_aside"] = {("proposal", True, False), ("bars", False, True)} <= looks
# A script's operators push no undo steps of their own.
bpy.ops.ed.undo_push(message="Fix")
bpy.ops.rebarfit.apply()
bpy.ops.ed.undo_push(message="Apply")
seen["applied"] = state()
bpy.ops.rebarfit.schedule(filepath=str(Path(out).with_suffix(".xlsx")))
bpy.ops.ed.undo()
seen["undone"] = state()
as_the_inputs_change()
# The module bpy is built with no languages, so its setting is stood in for.
background = next(module for name, module in sys.modules.items() if name.endswith("rebarfit.background"))
background.follow_language = lambda: background.hosting.use_language("ja_JP")
bpy.ops.rebarfit.check(filepath=model)
bpy.ops.rebarfit.survey_sheet(filepath=str(Path(out).with_name("survey.xlsx")))
own = bpy.context.scene.rebarfit
seen["japanese"] = [
    own.review[0].name,
    own.groups[0].name,
    background.hosting.translations("ja")["Blank survey"],
]
seen["numpy"] = np.__file__
Path(out).write_text(json.dumps(seen))
# Blender can hang or crash while it exits.
os._exit(0)
