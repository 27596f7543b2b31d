"""Where a file lies on the map."""

import math
from typing import Any, NamedTuple

import numpy as np

from rebarfit_geometry.arrays import UP, Array, rotation

from ..step import File, Instance, of_type
from ..units import in_si
from .axes import matrix_of

# No map projection or height correction stretches a site by more.
_GREATEST_STRETCH = 0.01


class Georeference(NamedTuple):
    """Matrices in millimetres. `origin` is the model context's own. `to_map` includes it.

    `odd_scale` is a stated scale that fits no reading of the units, and so was left out. North is
    `north_deg` anticlockwise from +y.
    """

    origin: Array
    to_map: Array | None = None
    odd_scale: float | None = None
    north_deg: float = 0.0


def georeference(file: File, unit_mm: float) -> Georeference:
    contexts = [
        each
        for each in file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
        if each.CoordinateSpaceDimension == 3
    ]
    origin = matrix_of(contexts[0].WorldCoordinateSystem) if contexts else np.eye(4)
    origin[:3, 3] *= unit_mm
    operations = of_type(file, "IfcCoordinateOperation")
    operation = next(
        (each for each in operations if each.SourceCRS in contexts), next(iter(operations), None)
    )
    values = _values_in_properties(file) if operation is None else _values(operation)
    if values is None:
        return Georeference(origin, north_deg=_true_north(contexts[0]) if contexts else 0.0)
    map_unit = operation and getattr(operation.TargetCRS, "MapUnit", None)
    scale = values.get("Scale") or 1.0
    size = 1000 * in_si(map_unit) if map_unit else unit_mm / _change_of_unit(scale)
    stretch = scale / _change_of_unit(scale)
    is_odd = abs(stretch - 1) > _GREATEST_STRETCH
    factors = [(1 if is_odd else stretch) * (values.get(f"Factor{axis}") or 1.0) for axis in "XYZ"]
    angle = math.atan2(values.get("XAxisOrdinate") or 0.0, values.get("XAxisAbscissa") or 0.0)
    matrix = rotation(np.zeros(3), UP, angle) @ np.diag([*factors, 1.0])
    matrix[:3, 3] = [size * (values.get(key) or 0.0) for key in ("Eastings", "Northings", "OrthogonalHeight")]
    # The conversion starts from the context's origin, as it does in ifcopenshell.
    to_map = matrix @ np.linalg.inv(origin)
    north = -math.degrees(math.atan2(to_map[1, 0], to_map[0, 0])) + 0.0
    return Georeference(origin, to_map, scale if is_odd else None, north)


def _true_north(context: Instance) -> float:
    ratios = list(getattr(context.TrueNorth, "DirectionRatios", None) or ())
    return math.degrees(math.atan2(-ratios[0], ratios[1])) + 0.0 if len(ratios) > 1 else 0.0


def _change_of_unit(scale: float) -> float:
    """The part of a scale that only changes the unit. Exporters disagree on whether to include it."""
    sizes = (1.0, 10.0, 1000.0, 25.4, 304.8)
    return min((a / b for a in sizes for b in sizes), key=lambda each: abs(math.log(scale / each)))


def _values(operation: Instance) -> dict[str, Any] | None:
    if not operation.is_a("IfcRigidOperation"):
        return dict(operation.get_info())
    if not operation.FirstCoordinate.is_a("IfcLengthMeasure"):
        # Degrees of longitude and latitude are no shift on a map.
        return None
    return {
        "Eastings": operation.FirstCoordinate.wrappedValue,
        "Northings": operation.SecondCoordinate.wrappedValue,
        "OrthogonalHeight": operation.Height,
    }


def _values_in_properties(file: File) -> dict[str, Any] | None:
    for properties in file.by_type("IfcPropertySet") if file.schema == "IFC2X3" else ():
        if str(properties.Name).lower() == "epset_mapconversion":
            given = [each for each in properties.HasProperties if each.NominalValue]
            return {each.Name: each.NominalValue.wrappedValue for each in given}
    return None
