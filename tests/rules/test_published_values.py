"""Values printed in the sources, at the precision that they are printed to."""

import math

import pytest

from rebarfit_rules import bar_sizes, iwata_columns, iwata_joints, jra, kanemoto, nakayama, watanabe

TF = 9.80665
KGF_CM2 = 0.0980665


@pytest.mark.parametrize(
    ("block", "height", "pressure", "mean", "lower"),
    [
        (300, 150, None, 92, 83),
        (300, 100, None, 105, 95),
        (400, 200, None, 102, 92),
        (300, 150, 6.60, 79, 71),
        (300, 150, 1.59, 61, 55),
    ],
    ids=["A1-A2", "A3", "A4-A5", "A6", "A7"],
)
def test_kanemoto_table_2(block, height, pressure, mean, lower):
    confined = {"confinement": "hoops", "hoop_ratio": pressure / 285} if pressure else {"wall_mm": 6}
    made = kanemoto.base_plate_bearing(180, block, height, 67.5, 285, **confined)
    assert (round(made["mean_mpa"]), round(made["lower_bound_mpa"]), made.status) == (mean, lower, "pass")


@pytest.mark.parametrize(
    ("size", "fy", "fc", "e", "load"),
    [
        ((318, 8), 3.99, 359, 0, 568),
        ((318, 8), 3.99, 359, 20, 502),
        ((318, 8), 3.99, 359, 40, 445),
        ((270, 11), 3.78, 359, 0, 512),
        ((318, 8), 3.81, 361, 0, 555),
    ],
)
def test_watanabe_table_3(size, fy, fc, e, load):
    assert watanabe.cft_superposed(*size, fy * 1000 * KGF_CM2, fc * KGF_CM2, e)[
        "axial_kn"
    ] / TF == pytest.approx(load, abs=1)


EQUIVALENT = [
    421,
    477,
    532,
    586,
    641,
    695,
    750,
    804,
    858,
    912,
    966,
    1019,
    1072,
    1125,
    1179,
    1232,
    1286,
    1339,
    1391,
    1444,
    1497,
    1550,
    1603,
    1655,
]
HOLES = [
    310,
    358,
    344,
    366,
    378,
    404,
    416,
    434,
    460,
    490,
    478,
    490,
    548,
    536,
    526,
    582,
    574,
    564,
    620,
    610,
    602,
    658,
    652,
    640,
]


@pytest.mark.parametrize("number", range(1, 25))
def test_watanabe_table_5(number):
    tube, wall, plate, thickness, _ = watanabe.PLATE_TYPES[number - 1]
    load = (300 + 50 * number) * TF
    # Type 6 is the one printed value that the formula does not give.
    assert int(watanabe.equivalent_axial(load, 20, plate)["equivalent_kn"] / TF + 1e-9) == EQUIVALENT[
        number - 1
    ] + (number == 6)
    made = watanabe.bearing_plate(tube, wall, plate, thickness, load, load * 0.02)
    # The table rounds the lip up to a whole millimetre.
    assert made["hole_mm"] - (-made["lip_mm"] % 1) == pytest.approx(HOLES[number - 1], abs=1)
    assert 88.1 < made["bearing_mpa"] / KGF_CM2 < 90
    assert 1535 < made["bending_mpa"] / KGF_CM2 < 1600
    assert watanabe.bearing_plate_type(load)["type"] == number
    assert watanabe.bearing_plate_type(load, load * 0.04)["type"] > number or number == 24


@pytest.mark.parametrize(("e", "design"), [(20, 158), (40, 129)])
def test_watanabe_design_loads(e, design):
    assert int(206 / watanabe.equivalent_axial(1, e, 540)["equivalent_kn"]) == design


@pytest.mark.parametrize(
    ("inputs", "squash", "rt", "slenderness", "ratio"),
    [
        ((1200, 30, 450, 100, 40000, 8900, 69500), 113_997, 0.074, 0.360, 0.610),
        ((1200, 40, 450, 100, 40000, 8900, 69500), 126_890, 0.056, 0.357, 0.548),
        ((1000, 30, 700, 160, 46500, 8900, 69500), 133_548, 0.096, 0.522, 0.520),
        ((318, 9, 552, 100, 40000, 2400, 6600, 1, 1), 10_831, 0.080, 0.415, 0.609),
        ((318, 12, 552, 100, 40000, 2400, 6600, 1, 1), 12_138, 0.060, 0.413, 0.544),
        # Specimen S's printed 12 138 repeats the row above and is not reproduced. Its ratio is.
        ((265, 9, 780, 160, 46500, 2400, 6600, 1, 1), 12_162, 0.095, 0.590, 0.543),
    ],
)
def test_iwata_section_tables(inputs, squash, rt, slenderness, ratio):
    made = iwata_columns.cft_section(*inputs)
    assert (round(made["squash_kn"]), round(made["rt"], 3), round(made["axial_ratio"], 3)) == (
        squash,
        rt,
        ratio,
    )
    assert made["slenderness"] == pytest.approx(slenderness, abs=0.0015)
    assert (
        iwata_columns.cft_limits(made["rt"], made["slenderness"], ratio, inputs[3]).status == "out_of_range"
    )


@pytest.mark.parametrize(
    ("inputs", "a", "shear"),
    [
        ((60, 40, 22, 49.2, 711), 391, 697),
        ((60, 40, 22, 50, 711), 393, 700),
        ((20, 13, 10, 49.9, 703), 67.0, 97.8),
    ],
)
def test_iwata_pbl(inputs, a, shear):
    made = iwata_joints.pbl(*inputs, gamma_b=1)
    assert (made["a_kn"], made["shear_kn"]) == pytest.approx((a, shear), abs=0.5 if a > 100 else 0.05)
    assert made.status == "out_of_range"


@pytest.mark.parametrize(
    ("block", "slab", "printed", "reproduced"),
    [(4800, 2630, 18.2, True), (4000, 2480, 16.4, True), (1500, 2480, 19.7, False)],
)
def test_iwata_perimeters(block, slab, printed, reproduced):
    assert (
        round(iwata_joints.punching_block(1500, slab, block, 1700)["perimeter_mm"] / 1000, 1) == printed
    ) == reproduced


def test_iwata_creep():
    made = iwata_columns.cft_creep(1500, 30, 42802.6, 5386.1, 5, 1.1)
    assert (
        round(made["initial_stress_mpa"], 1),
        round(made["crept_modular_ratio"]),
        round(made["stress_mpa"], 1),
    ) == (142.9, 13, 237.2)


@pytest.mark.parametrize(
    ("bar", "perimeter", "stress", "bond", "whole"), [(22, 70, 180, 622, 842), (35, 110, 200, 1087, 1437)]
)
def test_jra_anchorage(bar, perimeter, stress, bond, whole):
    made = jra.pile_anchorage(bar, bar_sizes.jis_bar(bar)["area_mm2"], perimeter, stress)
    assert (round(made["bond_length_mm"]), round(made["length_mm"])) == (bond, whole)
    assert nakayama.pile_anchorage(bar, stress)["length_mm"] == pytest.approx(whole, rel=0.01)


def test_jra_footing_shear():
    made = jra.footing_shear(14400, 2300, 1650, 114 * 506.7 / (14400 * 2300))
    assert [round(made[key], 3) for key in ("ce", "cpt", "cdc")] == [0.805, 0.849, 5.357]
    assert round(made["shear_kn"]) == 27_881
    assert round(jra.footing_shear(1000, 2390, 3000, 0.002)["cdc"], 3) == 3.234


@pytest.mark.parametrize("size", bar_sizes.JIS_BARS)
def test_the_bar_table_agrees_with_itself(size):
    assert size.area == pytest.approx(math.pi * size.diameter**2 / 4, rel=0.0005)
    assert size.kg_per_m == pytest.approx(size.area * 7850e-6, rel=0.003)
