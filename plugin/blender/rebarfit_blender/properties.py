"""What the scene remembers: the settings, and the result that is shown."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    StringProperty,
)

from rebarfit import hosting


def _choices(names: tuple[str, ...]) -> list[tuple[str, str, str]]:
    return [(name, name, "") for name in names]


def _show(self: Any, context: Any) -> None:
    from .showing import show_finding

    show_finding(context, self.active_finding)


class RebarfitFinding(bpy.types.PropertyGroup):
    id: StringProperty()
    kind: StringProperty()
    group: StringProperty()
    gap_mm: FloatProperty()


class RebarfitGroup(bpy.types.PropertyGroup):
    kind: StringProperty()
    count: IntProperty()


class RebarfitLine(bpy.types.PropertyGroup):
    level: StringProperty()


class RebarfitScene(bpy.types.PropertyGroup):
    filepath: StringProperty(
        name="IFC file",
        subtype="FILE_PATH",
        description="Leave empty to use the model that is open in Bonsai",
    )
    rule_set: EnumProperty(name="Rule set", items=_choices(hosting.RULE_SETS))
    survey: StringProperty(
        name="Survey", subtype="FILE_PATH", description="The piles as built, .csv or .xlsx"
    )
    config: StringProperty(
        name="Config",
        subtype="FILE_PATH",
        description="A rebarfit.toml with loads, materials and other settings",
    )
    corners: EnumProperty(name="Corners", items=[("none", "check only", ""), *_choices(hosting.LAYOUTS)])
    kind: EnumProperty(name="Kind", items=[("all", "all kinds", ""), *_choices(hosting.KINDS)])
    findings: CollectionProperty(type=RebarfitFinding)
    active_finding: IntProperty(default=-1, update=_show)
    groups: CollectionProperty(type=RebarfitGroup)
    active_group: IntProperty(default=-1)
    review: CollectionProperty(type=RebarfitLine)
    active_line: IntProperty()
    error: StringProperty()
    # Names the result in memory, so that an undo brings back the one that goes with the scene.
    token: StringProperty()
    is_proposal: BoolProperty()


for _key, (_label, _default, _most) in hosting.TOLERANCES.items():
    RebarfitScene.__annotations__[_key] = FloatProperty(
        name=_label,
        default=_default,
        min=0,
        max=_most,
        precision=3 if _most < 1 else 0,
        step=0.1 if _most < 1 else 500,
    )


def settings_of(scene: Any) -> hosting.Settings:
    own = scene.rebarfit
    return hosting.Settings(
        {key: getattr(own, key) for key in hosting.TOLERANCES},
        own.rule_set,
        own.survey and bpy.path.abspath(own.survey),
        "" if own.corners == "none" else own.corners,
        own.config and bpy.path.abspath(own.config),
    )


CLASSES = (RebarfitFinding, RebarfitGroup, RebarfitLine, RebarfitScene)
