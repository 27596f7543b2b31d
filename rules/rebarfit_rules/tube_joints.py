"""Threaded and geared joints, which splice a steel tube without welding on site."""

from typing import NamedTuple

from .calculation import Calculation, Remark, Worksheet, remark, require
from .registry import NonNegative, Positive, Ratio, rule
from .terms import Term, sqrt
from .tube_section import plastic_forces, tube_sizes


class JointType(NamedTuple):
    name: Remark
    diameters_mm: tuple[float, float]
    walls_mm: tuple[float, float]
    steel_classes: tuple[float, ...]

    def fits(self, diameter_mm: float, wall_mm: float, steel_class: float) -> bool:
        return (
            self.diameters_mm[0] <= diameter_mm <= self.diameters_mm[1]
            and self.walls_mm[0] <= wall_mm <= self.walls_mm[1]
            and steel_class in (0, *self.steel_classes)
        )


JOINT_TYPES = (
    JointType(remark("joint_high_mecha_neji"), (318.5, 1200), (6, 28), (400, 490)),
    JointType(remark("joint_gachi_cam"), (400, 1600), (6, 30), (400, 490, 570)),
    JointType(remark("joint_laqnican"), (400, 1600), (9, 30), (400, 490)),
    JointType(remark("joint_hi_shj"), (400, 1200), (12, 22), (400, 490)),
)


@rule("tube-joint", "Iwata (2021), section 4.2, table 2.3.1; the teeth by rebarfit's statics", "STATICS")
def tube_joint(
    diameter_mm: Positive,
    wall_mm: Positive,
    fy_mpa: Positive,
    infill_fc_mpa: NonNegative = 0,
    tube_class: NonNegative = 0,
    teeth: NonNegative = 0,
    tooth_height_mm: NonNegative = 0,
    tooth_root_mm: NonNegative = 0,
    toothed_share: Ratio = 1,
    joint_fy_mpa: NonNegative = 0,
) -> Calculation:
    """The moment that a tube's mechanical joint must exceed, the types that fit, and its teeth's stresses.

    The joint must outlast the tube, so give the tube's real strength. The moments are with no axial force.
    Iwata names three checks of the teeth but gives no formula. Ours take each tooth as a short cantilever,
    loaded at half its height with an equal share of the wall's yield force. No test confirms them.
    """
    s = Worksheet()
    D, t = tube_sizes(s, diameter_mm, wall_mm)
    (fy,) = s.given(fy=fy_mpa)
    s.let("Mp", fy * (D**3 - (D - 2 * t) ** 3) / 6 / 1e6, "plastic_moment_knm")
    if infill_fc_mpa:
        s.let("Mu", _filled_moment(diameter_mm, wall_mm, fy_mpa, infill_fc_mpa), "filled_moment_knm")
    _name_types(s, diameter_mm, wall_mm, tube_class)
    sizes = {"teeth": teeth, "tooth_height_mm": tooth_height_mm, "tooth_root_mm": tooth_root_mm}
    if not (any(sizes.values()) or joint_fy_mpa or toothed_share < 1):
        return s.done("teeth_not_checked")
    missing = [key for key, size in sizes.items() if not size]
    require(not missing, "teeth_need_sizes", keys=", ".join(missing))
    require(teeth >= 1, "must_be_at_least", key="teeth", limit=1)
    require(toothed_share > 0, "must_be_positive", key="toothed_share", value=toothed_share)
    n, h, b, share = s.given(n=teeth, h=tooth_height_mm, b=tooth_root_mm, κ=toothed_share)
    _check_teeth(s, s.let("q", fy * t / (n * share)), h, b, joint_fy_mpa)
    return s.done("teeth_alone")


def _filled_moment(diameter_mm: float, wall_mm: float, fy_mpa: float, fc_mpa: float) -> float:
    from scipy.optimize import brentq

    def forces(level: float) -> tuple[float, float]:
        return plastic_forces(diameter_mm, wall_mm, fy_mpa, fc_mpa, level)

    return forces(brentq(lambda level: forces(level)[0], -diameter_mm / 2, diameter_mm / 2))[1] / 1e6


def _name_types(s: Worksheet, diameter_mm: float, wall_mm: float, steel_class: float) -> None:
    fitting = [each for each in JOINT_TYPES if each.fits(diameter_mm, wall_mm, steel_class)]
    for each in fitting:
        s.note("joint_fits", name=each.name, classes=", ".join(map(str, each.steel_classes)))
    if fitting:
        s.note("joint_ranges_are_for_piles")
    else:
        s.beyond.append(remark("no_joint_fits"))


def _check_teeth(s: Worksheet, force: Term, height: Term, root: Term, joint_fy_mpa: float) -> None:
    """`force` is on one millimetre of one tooth, round the tube."""
    bearing = s.let("σp", force / height, "tooth_bearing_mpa")
    shear = s.let("τ", force / root, "tooth_shear_mpa")
    bending = s.let("σb", 3 * force * height / root**2, "tooth_bending_mpa")
    if not joint_fy_mpa:
        s.note("teeth_have_no_verdict")
        return
    (fyj,) = s.given(fyj=joint_fy_mpa)
    s.demand(bearing, fyj)
    s.demand(shear, fyj / sqrt(3))
    s.demand(bending, fyj)
