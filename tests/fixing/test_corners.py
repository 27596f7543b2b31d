import ifcopenshell
import ifcopenshell.util.element
import numpy as np
import pytest

import rebarfit
import referee
from rebarfit_samples import Bar, Sample, box_culvert
from rebarfit_samples.parts import bent
from support import fixed, kinds, schema_errors

LAYOUTS = ["u-bars", "diagonal", "conventional"]


def random_box(seed):
    rng = np.random.default_rng(seed)
    wall = int(rng.choice([500, 700, 1000]))
    sizes = {"outer_bar": 22.2, "inner_bar": 25.4, "cover": 90} if wall < 1000 else {}
    shape = (
        int(rng.uniform(4000, 8000)),
        int(rng.uniform(4000, 6000)),
        wall,
        wall + int(rng.choice([0, 100, 300])),
        2500,
    )
    sample = box_culvert(
        *shape,
        pitch=int(rng.choice([150, 200, 250])),
        haunch=300 * (seed % 2),
        separate=seed % 3 == 0,
        cells=1 + (seed % 4 == 3),
        **sizes,
    )
    return sample, {
        "turn_deg": rng.uniform(0, 360),
        "origin": (4e7, -1e7, 0),
        "schema": ("IFC4", "IFC2X3", "IFC4X3_ADD2")[seed % 3],
        "unit_name": ("mm", "m")[seed % 2],
    }


def assert_placed(path, layout, folder):
    before, result = rebarfit.check(path), rebarfit.fix(path, corners=layout)
    assert [each["remedy"] for each in result.report["remedies"]] == [layout] * 4
    written = fixed(result, folder)
    after, file = rebarfit.check(written), ifcopenshell.open(str(written))
    assert result.exit_code == 0
    assert kinds(after) == kinds(before)
    assert not schema_errors(file) - schema_errors(path)
    new = [bar for bar in file.by_type("IfcReinforcingBar") if bar.Name.startswith("J")]
    assert (
        len(new)
        == len(result.report["edits"])
        == sum(row["count"] for row in rebarfit.schedule(written)["rows"] if row["mark"].startswith("J"))
    )
    assert all(
        ifcopenshell.util.element.get_material(bar) and bar.HasAssignments and bar.ContainedInStructure
        for bar in new
    )
    assert all(
        row["bend_radius_mm"] >= 2.5 * row["diameter_mm"] - 1
        for row in rebarfit.schedule(written)["rows"]
        if row["mark"].startswith("J")
    )
    assert {each["status"] for each in after.report["checks"] if each["rule"] == "joint-steel"} == {"pass"}
    assert not rebarfit.fix(written, corners=layout).report["edits"]
    return written


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_reference_box(given, tmp_path, layout):
    assert not referee.overlaps(
        referee.read(assert_placed(given / "structures" / "box_culvert.ifc", layout, tmp_path))
    )


@pytest.mark.parametrize(("seed", "layout"), list(enumerate(2 * list(LAYOUTS))))
def test_each_layout_fits_varied_boxes(save, tmp_path, layout, seed):
    sample, placing = random_box(seed)
    assert_placed(save(sample, **placing), layout, tmp_path)


def test_corners_are_measured_and_t_joints_listed(save):
    report = rebarfit.check(
        save(box_culvert(length=2000, cells=2, haunch=300, separate=True), turn_deg=20)
    ).report
    assert len(report["recognised"]["t_joints"]) == 2
    assert [
        (each["wall_mm"], each["slab_mm"], each["haunch_mm"], each["length_mm"], each["bend_radius_mm"])
        for each in report["corners"]
    ] == [(1000, 1300, [300, 300], 2000, 318)] * 4
    corner = report["corners"][0]
    assert corner["bars"] == {"outer": 11, "inner_slab": 11, "inner_wall": 6, "haunch": 5, "joint": 0}
    assert {(each["layout"], each["haunch"]) for each in corner["options"]} == {
        ("as drawn", True),
        *((name, haunch) for name in LAYOUTS for haunch in (True, False)),
    }
    assert corner["recommended"] in LAYOUTS


def test_a_tight_bend_costs_closing_capacity(save):
    config = {"loads": {"corner_closing_knm_per_m": 1000}}
    wide, tight = (
        rebarfit.check(save(box_culvert(length=2000, bend_diameters=radius)), config=config)
        for radius in (10, 3)
    )
    for result, status in ((wide, "pass"), (tight, "deviation")):
        assert {
            each["status"]
            for each in result.report["checks"]
            if each["rule"] in ("corner-radius", "aci-curved-bar-node", "corner-closing-efficiency")
        } == {status}
    assert (wide.exit_code, tight.exit_code) == (0, 1)


def test_the_opening_is_the_gap_between_bar_planes(save):
    """At 250 pitch the bottom corner's bars span −15.9 to 125.5, with wall bars at each second."""
    (corner, *_) = (
        each
        for each in rebarfit.check(save(box_culvert(length=2000, pitch=250))).report["corners"]
        if "bottom" in each["name"]
    )
    assert corner["options"][0]["largest_opening_mm"] == pytest.approx(
        250 - 15.9 - (1.5 * 31.8 + 38.1 + 3), abs=1.5
    )


@pytest.mark.parametrize("mapped", [False, True])
def test_old_joint_bars_are_replaced_and_listed(save, tmp_path, mapped):
    sample = box_culvert(length=2000, pitch=250)
    link = bent(50, (4150, 0, 800), (4150, 0, 600), (4850, 0, 600), (4850, 0, 800))
    sample.bars.extend(Bar("OLD", 15.9, link, (0, y, 0)) for y in (-320, 180))
    path = save(sample, mapped=mapped)
    assert not rebarfit.fix(path).report["edits"]
    result = rebarfit.fix(path, corners="diagonal")
    assert [each["bar"]["mark"] for each in result.report["edits"] if each["action"] == "remove"] == [
        "OLD"
    ] * 2
    assert (
        sum(each["rule"] == "diagonal" and each["status"] == "deviation" for each in result.report["checks"])
        == 4
    )
    second = fixed(rebarfit.fix(fixed(result, tmp_path / "1"), corners="u-bars"), tmp_path / "2")
    assert {rod.mark[:2] for rod in referee.read(second)} == {"B1", "B2", "T1", "T2", "W1", "JU"}
    assert not schema_errors(second)
    weaker = rebarfit.fix(second, corners="conventional")
    assert (weaker.report["edits"], 'rejected: "Opening moment of the corner"' in weaker.summary()) == (
        [],
        True,
    )


def test_a_corner_without_outer_bars_is_left_with_the_reason(save):
    sample = box_culvert(length=2000)
    result = rebarfit.fix(
        save(Sample("open", sample.members, [bar for bar in sample.bars if bar.mark != "T1"])),
        corners="u-bars",
    )
    assert (
        sorted(each["reason"] for each in result.report["remedies"] if each["remedy"] == "none")
        == ["Left as it is: no outer bar turns the corner."] * 2
    )


def test_added_bars_never_widen_an_opening(save):
    for corner in rebarfit.check(save(box_culvert(length=2000))).report["corners"]:
        drawn, *layouts = (each["largest_opening_mm"] for each in corner["options"])
        assert len(layouts) == 3
        assert max(layouts) <= drawn


def test_once_cracked_only_joint_bars_hold_the_corner(save):
    corner = rebarfit.check(save(box_culvert(length=2000))).report["corners"][0]
    drawn, *layouts = (each["opening_once_cracked_knm_per_m"] for each in corner["options"])
    assert drawn == 0
    assert corner["member_opening_knm_per_m"] >= layouts[0] > layouts[1] > layouts[2] > 0


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_thin_road_culvert(save, tmp_path, layout):
    bars = {"pitch": 250, "outer_bar": 15.9, "inner_bar": 15.9, "cover": 70}
    path = save(box_culvert(2500, 2500, 300, 300, 3000, haunch=200, **bars))
    assert not referee.overlaps(referee.read(assert_placed(path, layout, tmp_path)))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_joint_bars_stand_at_one_pitch_in_step_with_the_main_bars(save, tmp_path, layout):
    rods = referee.read(fixed(rebarfit.fix(save(box_culvert(length=3000)), corners=layout), tmp_path))
    corner = [rod for rod in rods if rod.mark[0] == "J" and rod.points[0, 0] > 0 and rod.points[0, 2] < 4000]
    assert corner
    for mark in {rod.mark for rod in corner}:
        places = np.unique([round(rod.points[0, 1], 1) for rod in corner if rod.mark == mark])
        assert set(np.diff(places).round()) in ({150}, {300})
