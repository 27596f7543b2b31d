"""rebarfit inside Blender, with or without Bonsai."""

import bpy

from . import libraries, operators, panel, properties

_CLASSES = (*properties.CLASSES, *operators.CLASSES, *panel.CLASSES)


def register() -> None:
    libraries.unpack_missing()
    for each in _CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Scene.rebarfit = bpy.props.PointerProperty(type=properties.RebarfitScene)


def unregister() -> None:
    operators.cancel_job()
    del bpy.types.Scene.rebarfit
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
