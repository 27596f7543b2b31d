"""Runs inside a bare bpy, which has no numba: analysis_in_blender.py ZIP MODEL OUT."""

import json
import os
import sys
import time
from pathlib import Path
from unittest.mock import MagicMock

import bpy
import numpy as np

archive, model, out = sys.argv[-3:]
seen = {}
bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
analysing, background, panel = (
    sys.modules[f"bl_ext.user_default.rebarfit.{name}"] for name in ("analysing", "background", "panel")
)


def refusal(operator, **arguments):
    try:
        operator(**arguments)
    except RuntimeError as error:
        return str(error)
    return ""


def in_panel():
    """What the panel asks of its layout. bpy has no window to draw it in."""
    own, context = MagicMock(), MagicMock(scene=bpy.context.scene)
    context.region.width, context.preferences.system.ui_scale = 2000, 1
    panel.REBARFIT_PT_main.draw(own, context)
    return str(own.layout.mock_calls)


def cracks():
    return [each for each in bpy.data.objects if each.get("rebarfit_role") == "cracks"]


def visible():
    bpy.context.view_layer.update()
    return sum(each.visible_get() for each in cracks())


def cancel_once_told():
    """Start the work as a button does. Without a window, Blender runs no modal operator."""
    work = analysing.REBARFIT_OT_analyse.prepare(MagicMock(filepath=model), bpy.context)
    job = background.hosting.Job(work)
    background._RUNNING.append(job)
    job.start()
    while not (job.note or job.done):
        time.sleep(0.005)
    bpy.ops.rebarfit.cancel()
    seen["told"] = in_panel()
    while not job.done:
        time.sleep(0.05)
    background._RUNNING.clear()
    seen["cancelled"] = job.error


own = bpy.context.scene.rebarfit
own.cell_mm, own.seeds = 400, 1
seen["without"] = refusal(bpy.ops.rebarfit.analyse, filepath=model)
seen["offers"] = ["install_analysis" in in_panel()]
bpy.context.preferences.system.use_online_access = False
seen["offline"] = refusal(bpy.ops.rebarfit.install_analysis)
bpy.context.preferences.system.use_online_access = True
bpy.ops.rebarfit.install_analysis()
seen["offers"].append("install_analysis" in in_panel())
cancel_once_told()
bpy.ops.rebarfit.analyse(filepath=model)
seen["review"] = [[each.level, each.name] for each in own.review]
back = np.linalg.inv(np.array(bpy.data.collections["rebarfit"]["world_to_scene_m"]).reshape(4, 4))
points = np.array([(*vertex.co, 1) for each in cracks() for vertex in each.data.vertices]) @ back.T * 1000
seen["box"] = [points.min(axis=0)[:3].tolist(), points.max(axis=0)[:3].tolist()]
seen["colours"] = len({each.data.materials[0].diffuse_color[:] for each in cracks()})
seen["legend"] = in_panel()
seen["visible"] = [visible()]
for own.show_cracks in (False, True):
    seen["visible"].append(visible())
bpy.ops.ed.undo_push(message="Analyse")
bpy.ops.rebarfit.discard()
bpy.ops.ed.undo_push(message="Discard")
seen["left"] = [len(cracks())]
bpy.ops.ed.undo()
seen["left"].append(len(cracks()))
bpy.ops.rebarfit.apply()
seen["written"] = bpy.context.scene.rebarfit.filepath
bpy.ops.rebarfit.check(filepath=model)
seen["left"].append(len(cracks()))
seen["numpy"], seen["folder"] = np.__file__, str(analysing._folder().path)
Path(out).write_text(json.dumps(seen))
# Blender can hang or crash while it exits.
os._exit(0)
