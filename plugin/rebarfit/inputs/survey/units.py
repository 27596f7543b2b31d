"""The units of a sheet's shifts, rotations and leans."""

import math

from ...errors import RebarfitError
from ...messages import say
from .cells import Reading
from .records import Ground
from .remarks import Remarks
from .words import MM_IN

# Piles land up to about 200 mm off. So bare numbers below this may be centimetres or metres.
_SURELY_MM = 20.0
_DEGREES_IN = {"": 1.0, "deg": 1.0, "rad": math.degrees(1), "gon": 0.9}
_SLOPE_IN = {"ratio": 1.0, "%": 0.01, "mm/m": 0.001}
# A bare lean above this may be a percentage or an angle.
_SURELY_A_RATIO = 0.03
_STEEPEST = 0.1


def length_mm(reading: Reading, otherwise: str, where: str) -> float:
    unit = reading.unit or otherwise
    if unit not in MM_IN:
        raise RebarfitError(say("survey.unknown_unit", where=where, unit=unit))
    return reading.value * MM_IN[unit]


def degrees(reading: Reading, where: str) -> float:
    if reading.unit not in _DEGREES_IN:
        raise RebarfitError(say("survey.unknown_unit", where=where, unit=reading.unit))
    return reading.value * _DEGREES_IN[reading.unit]


def slope(reading: Reading, where: str) -> float:
    """Millimetres sideways for each millimetre of height."""
    if reading.unit == "deg" and abs(reading.value) < 45:
        found = math.tan(math.radians(reading.value))
    elif reading.unit in _SLOPE_IN:
        found = reading.value * _SLOPE_IN[reading.unit]
    elif not reading.unit and abs(reading.value) <= _SURELY_A_RATIO:
        found = reading.value
    else:
        found = math.inf
    if abs(found) > _STEEPEST:
        raise RebarfitError(say("survey.unclear_lean", where=where, value=reading.value))
    return found


def shift_unit(
    shifts: list[Reading], remarks: Remarks, choice: str, proved: str, place: str
) -> tuple[str, Ground]:
    """The unit of the shifts that have none of their own. `proved` is what the coordinates show it to be."""
    own = {reading.unit for reading in shifts} - {""}
    bare = [abs(reading.value) for reading in shifts if not reading.unit]
    if bare and proved:
        return proved, "proved"
    # A heading is nearer to its numbers than a title is, which may speak of other columns.
    stated = own | remarks.units.keys() if bare else own
    if choice and stated and choice not in stated:
        raise RebarfitError(say("survey.unit_contradicted", place=place, unit=min(stated), choice=choice))
    if choice:
        return choice, "chosen"
    if bare and len(stated) > 1:
        raise RebarfitError(say("survey.two_units", place=place, units=", ".join(sorted(stated))))
    greatest = max(abs(reading.value) for reading in shifts)
    if stated == {"mm"} and 0 < greatest < 0.5:
        raise RebarfitError(say("survey.tiny_shifts", place=place, greatest=greatest))
    # One cell's unit says nothing sure of its neighbours'.
    if not bare or remarks.units:
        return ", ".join(sorted(stated)), "stated"
    if remarks.unclear_unit:
        raise RebarfitError(say("survey.unclear_unit", place=place, text=remarks.unclear_unit))
    if max(bare) > 0 and (own - {"mm"} or (not own and max(bare) < _SURELY_MM)):
        raise RebarfitError(say("survey.no_unit", place=place, greatest=max(bare)))
    return "mm", "assumed"
