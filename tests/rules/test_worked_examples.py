"""Arithmetic done apart from the code, independent libraries, and limits that mechanics sets."""

import importlib
import math

import pytest
from structuralcodes.codes import ec2_2004

from rebarfit_rules import ec2, knee_joints, skeletons, watanabe
from rebarfit_rules.catalogue import all_rules

EXAMPLES = [
    ("rc-hinge", (0.5, 1), {"rotation_rad": 0.02492}),
    ("rc-hinge", (0.5, 1, 295), {"rotation_rad": 0.02331}),
    ("rc-hinge", (0.5, 1, 785), {"rotation_rad": 0.02492}),
    # Both bounds: 0.04/0.78.
    ("rc-hinge", (2, 0.3), {"rotation_rad": 0.05128}),
    (
        "embedded-shear",
        (500, 6, 326, 35.2, 300, 200, 600, 0),
        {"steel_shear_kn": 1129, "concrete_shear_kn": 677, "h1_mm": 120, "h2_mm": 80},
    ),
    ("cft-section", (1200, 30, 450, 100, 40000, 8900, 0, 1.05, 1.3, "printed"), {"squash_kn": 102_219}),
    (
        "confined-concrete",
        (1200, 30, 450, 100, 40000),
        {"confinement_mpa": 22.56, "strength_mpa": 158.5, "peak_strain": 0.01261, "shape": 1.459},
    ),
    (
        "confined-concrete",
        (1200, 40, 450, 100, 40000),
        {"confinement_mpa": 30.61, "strength_mpa": 177.6, "peak_strain": 0.01509, "shape": 1.417},
    ),
    ("cft-hinge", (1200, 30, 450, 0.6097), {"hinge_mm": 1269, "rotation_rad": 0.01547}),
    ("cracking-strength", (100, 40000, 1200), {"strength_mpa": 2.70}),
    ("side-bearing", (31900, 500, 770, 0.001), {"moment_knm": 1067}),
    (
        "punching",
        (2500, 0.005, 1500 * math.pi, 40),
        {"beta_r": 1.680, "stress_mpa": 1.109, "perimeter_mm": 12566, "shear_kn": 28425},
    ),
    ("src-pull-out", (345, 32, 24, 125, 150), {"alpha": 1.529, "single_bar_mm": 0.591, "pull_out_mm": 0.903}),
    ("src-hinge", (0.5, 0.2, 900, 3000), {"rotation_rad": 0.03465, "hinge_mm": 600}),
    ("cft-hinge-1999", (1150, 28, 315, 0.2), {"edge_strain": 0.01165, "hinge_mm": 644}),
    (
        "embedded-base",
        (1150, 1725, 24, 5000, 2000),
        {"angle_rad": 0.8142, "eccentricity_mm": 467.9, "reversal_mm": 880.6, "moment_knm": 41660},
    ),
    ("embedded-base", (1150, 1725, 24, 5000, 2000, 0.41), {"moment_knm": 43364}),
    ("inserted-joint", (1150, 28, 315, 1725, 3500), {"hoop_force_kn": 12339, "moment_knm": 17813}),
    ("inserted-joint", (1150, 28, 315, 1725, 3500, "ribbed"), {"moment_knm": 17383}),
    ("cft-ductility", (1.2, 0.25, 0.1, 0.2), {"ductility": 9.99}),
    ("damage-level", (0.03, 0.01, 0.02, 0.04), {"level": 3, "allowed_level": 3}),
    ("shear", (1000, 2000, 0.005, 24, 573, 250), {"concrete_kn": 542.8, "stirrups_kn": 1250.2}),
    ("deep-beam-shear", (1000, 2000, 2000, 0.005, 24, 573 / 250_000), {"shear_kn": 2875.7}),
    ("development-length", (32, 345, 24, 32), {"bond_mpa": 2.33, "length_mm": 1463}),
    ("ec2-anchorage", (25, 435, 30), {"bond_mpa": 3.041, "basic_length_mm": 894}),
    ("ec2-bend-bearing", (435 * 490.9e-3, 25, 75, 30), {"mandrel_mm": 356}),
    ("aci-curved-bar-node", (7 * 286.5, 530, 500, 27, 19.1), {"radius_mm": 157.5}),
    ("aci-punching", (250, 3000, 25), {"stress_mpa": 1.65}),
    ("aci-development", (25, 420, 25), {"length_mm": 1235.3}),
    ("flotation", (1000, 200, 900), {"resistance_kn": 960}),
    ("analysis-factor", ("over-column", 100, 100), {"moment_knm": 190, "shear_kn": 210}),
    ("tube-buckling", (0.2, 300, 0), {"strength_mpa": 266.4}),
    ("jra-corner-closing", (1000, 600, 800, 1000, 200), {"stress_mpa": 5, "steel_mm2": 10_000}),
]


@pytest.mark.parametrize(("name", "inputs", "results"), EXAMPLES)
def test_examples(name, inputs, results):
    rule = all_rules()[name]
    made = rule.run(dict(zip(rule.inputs, inputs, strict=False)))
    assert {key: made[key] for key in results} == pytest.approx(results, rel=1e-3)


@pytest.mark.parametrize(("depth", "ratio", "fc"), [(150, 0.001, 20), (300, 0.01, 30), (900, 0.03, 45)])
def test_ec2_punching_stress_against_structuralcodes(depth, ratio, fc):
    """Equation 6.47 is equation 6.2 as a stress."""
    theirs = ec2_2004.VRdc(fc, depth, ratio * 1000 * depth, 1000, 0, 1e6, fc / 1.5) / (1000 * depth)
    assert ec2.punching(depth, ratio, 2000, fc)["stress_mpa"] == pytest.approx(theirs)


def blueprint(number, name):
    chapter = "blueprints.codes.eurocode.nen_en_1992_1_1_c2_2011.chapter_8_detailing_of_reinforcement_and_prestressing_tendons"
    return getattr(importlib.import_module(f"{chapter}.formula_8_{number}"), f"Form8Dot{number}{name}")


@pytest.mark.parametrize(("bar", "fc", "bond"), [(10, 50, "good"), (25, 30, "good"), (40, 20, "poor")])
def test_ec2_detailing_against_blueprints(bar, fc, bond):
    fctd = ec2_2004.fctd(ec2_2004.fctk_5(ec2_2004.fctm(fc)), 1, 1.5)
    stress = blueprint(2, "UltimateBondStress")(1 if bond == "good" else 0.7, min(1, (132 - bar) / 100), fctd)
    basic = blueprint(3, "RequiredAnchorageLength")(bar, 435, stress)
    design = blueprint(4, "DesignAnchorageLength")(0.7, 0.8, 1, 1, 1, basic, max(0.3 * basic, 10 * bar, 100))
    assert ec2.anchorage(bar, 435, fc, bond, 0.7, 0.8)["length_mm"] == pytest.approx(float(design))
    assert ec2.bend_bearing(100, bar, 60, fc)["mandrel_mm"] == pytest.approx(
        float(blueprint(1, "RequiredMinimumMandrelDiameter")(100, 60, bar, fc / 1.5))
    )


def test_the_fibre_section_nears_the_plastic_moment_and_the_elastic_rotation():
    made = skeletons.cft_skeleton_1999(1150, 28, 315, 24, 25000, 8000, 4000, 0)
    at_peak = made["mm_knm"] * (1 - (1150 * (1.5 * (8000 / 50_266) ** 2 + 0.5)) / 4000)
    plastic = watanabe.cft_superposed(1150, 28, 315, 0.85 * 24, 1000 * at_peak / 8000)["moment_knm"]
    assert 0.97 * plastic < at_peak <= plastic
    bare_tube = 200_000 * math.pi / 64 * (1150**4 - 1094**4)
    assert 0.6 < made["theta_y_rad"] / (made["my_knm"] * 1e6 * 4000 / 3 / bare_tube) < 1.05


def test_skeletons_rise_to_m_and_fall_to_n():
    iwata = skeletons.cft_skeleton(1200, 30, 450, 100, 40000, 20000, 4450, 1500)
    src = skeletons.src_skeleton(
        900, 900, 820, 4765, 31.8, 125, 500, 6000, 12, 345, 315, 27, 24, 0.5, 1500, 3000
    )
    for made in (iwata, src):
        assert 0 < made["theta_y_rad"] < made["theta_m_rad"] < made["theta_n_rad"]
        assert made["my_knm"] <= made["mn_knm"] < made["mm_knm"]
    assert iwata.status == "out_of_range"
    assert iwata["mc_knm"] < iwata["my_knm"]


def test_a_closing_corner_reaches_the_member_only_with_a_wide_bend():
    tight, wide = (
        knee_joints.closing(500, 450, 2005, 530, 27, radius * 19.1)["moment_knm"] for radius in (3, 10)
    )
    member = 2005 * 530 * (450 - 2005 * 530 / (1.7 * 27 * 500)) / 1e6 / 1.15
    assert tight < wide == pytest.approx(member)


def test_an_opening_corner_reaches_the_member_only_with_loops_and_inclined_bars():
    def moment(**detail):
        return knee_joints.opening(500, 450, 450, 2005, 530, 27, 2.6, **detail)["moment_knm"]

    member = 2005 * 530 * (450 - 2005 * 530 / (1.7 * 27 * 500)) / 1e6 / 1.15
    assert moment() < moment(diagonal_force_kn=1e4) < 0.8 * member
    assert moment() < moment(looped_mm2=2005) < 0.8 * member
    assert moment(looped_mm2=2005, haunch_force_kn=750) == pytest.approx(member)
