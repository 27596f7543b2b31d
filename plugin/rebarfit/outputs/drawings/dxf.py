"""Sheets side by side in one DXF, at full size in millimetres."""

import io
import re
from typing import Any

import ezdxf
import numpy as np

from rebarfit_geometry.arrays import Array

from .sheet import DIMENSION_TEXT, PENS, Dimension, Sheet, Text

# A DXF text's height is that of a capital, where a font's size is that of the whole line.
_CAPITAL = 0.72
# Values of the format: a text's alignment, and a linear dimension that owns its block and places its text.
_LEFT, _CENTRE, _MIDDLE = 0, 1, 2
_LINEAR_WITH_PLACED_TEXT = 32 | 128
# Black is left as colour 7, which shows on a dark background too.
_BLACKS = ("#000000", "#1c1c1c")


def sheets_dxf(sheets: list[Sheet]) -> bytes:
    # From this version on, a DXF is in UTF-8.
    document = ezdxf.new("R2010", units=4)
    document.linetypes.add("DASHED", [150.0, 100.0, -50.0])
    # Every Windows has this font, which has Japanese. CAD programs find it by its file or by its family.
    document.styles.add("GOTHIC", font="msgothic.ttc").set_extended_font_data("MS Gothic")
    for name, pen in PENS.items():
        layer = document.layers.add(
            name, linetype="DASHED" if pen.dashed else "Continuous", lineweight=round(pen.width * 100)
        )
        if pen.colour not in _BLACKS:
            layer.rgb = tuple(bytes.fromhex(pen.colour[1:]))
    space, left = document.modelspace(), 0.0
    largest = max((sheet.scale for sheet in sheets), default=1.0)
    for sheet in (_enlarged(each, largest) if each.scale == 1 else each for each in sheets):
        low, high = sheet.bounds()
        placed = Sheet(sheet.title, sheet.scale)
        placed.add(sheet, np.array([left, 0]) - low)
        left += (high[0] - low[0]) * 1.05
        for layer_name, points in placed.lines:
            _add_line(space, layer_name, points)
        for dot in placed.dots:
            space.add_circle(_rounded(dot.at), round(dot.radius, 2), dxfattribs={"layer": dot.layer})
        for each in placed.texts:
            _add_text(space, each, sheet.scale)
        for dimension in placed.dimensions:
            _add_dimension(document, dimension, sheet.scale)
    stream = io.StringIO()
    document.write(stream)
    return bytes(document.encode(stream.getvalue()))


def _enlarged(sheet: Sheet, scale: float) -> Sheet:
    """A sheet that is not to scale has only lines and texts, and would be a speck beside the others."""
    lines = [(layer, points * scale) for layer, points in sheet.lines]
    return Sheet(sheet.title, scale, lines, [each._replace(at=each.at * scale) for each in sheet.texts])


def _rounded(points: Array) -> Any:
    return points.round(2).tolist()


def _add_line(layout: Any, layer: str, points: Array) -> None:
    if len(points) == 2:
        layout.add_line(*_rounded(points), dxfattribs={"layer": layer})
    else:
        # Adding points one at a time copies all the earlier ones. Each has two widths and a bulge too.
        line = layout.add_lwpolyline([], dxfattribs={"layer": layer})
        line.lwpoints.extend(_rounded(np.column_stack([points, np.zeros((len(points), 3))])))


def _inert(text: str) -> str:
    """With nothing that a CAD program would take for a control code."""
    text = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), text.replace("^", "^ "))
    return re.sub(r"\\(?=[UuMm]\+)", r"\\ ", text)


def _add_text(layout: Any, text: Text, scale: float) -> None:
    at = _rounded(text.at)
    layout.add_text(
        _inert(text.text),
        height=text.height * scale * _CAPITAL,
        rotation=text.angle,
        dxfattribs={
            "layer": text.layer,
            "style": "GOTHIC",
            "insert": at,
            "align_point": at,
            "halign": _CENTRE if text.centred else _LEFT,
            "valign": _MIDDLE,
        },
    )


def _dimension_style(document: Any, scale: float) -> str:
    name = f"1-{scale:g}"
    if name not in document.dimstyles:
        style = {
            "dimtxsty": "GOTHIC",
            "dimtxt": DIMENSION_TEXT * _CAPITAL,
            "dimtsz": 0.7,
            "dimscale": scale,
            "dimtmove": 2,
            "dimtad": 0,
            "dimexo": 1,
            "dimexe": 1,
        }
        document.dimstyles.new(name, dxfattribs=style)
    return name


def _add_dimension(document: Any, dimension: Dimension, scale: float) -> None:
    """A real dimension, whose picture is the strokes that the PDF has, so that both look alike."""
    picture = document.blocks.new_anonymous_block("D")
    for stroke in dimension.strokes(scale):
        _add_line(picture, "dimensions", stroke)
    _add_text(picture, dimension.figure, scale)
    attributes = {
        "layer": "dimensions",
        "dimstyle": _dimension_style(document, scale),
        "dimtype": _LINEAR_WITH_PLACED_TEXT,
        "geometry": picture.name,
        "defpoint": _rounded(dimension.base + dimension.b - dimension.a),
        "defpoint2": _rounded(dimension.a),
        "defpoint3": _rounded(dimension.b),
        "angle": dimension.angle,
        "text": dimension.text,
        "text_midpoint": _rounded(dimension.label),
    }
    if dimension.turned:
        # A rotation of zero would mean "along the line".
        attributes["text_rotation"] = dimension.figure.angle or 360.0
    document.modelspace().new_entity("DIMENSION", attributes)
