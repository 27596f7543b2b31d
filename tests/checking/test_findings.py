import numpy as np
import pytest

import rebarfit
import referee
from rebarfit_samples import Bar, Member, Sample
from rebarfit_samples.parts import bent, rectangle
from support import block, kinds, small_footing, straight

BASE = straight((-2000, 0, 100), (2000, 0, 100))


@pytest.mark.parametrize(
    ("other", "found"),
    [
        ([straight((0, -900, 120), (0, 900, 120))], {}),
        ([straight((0, -900, 118.5), (0, 900, 118.5))], {}),
        ([straight((0, -900, 117), (0, 900, 117))], {"hard": 1}),
        ([straight((1200, 20, 100), (5000, 20, 100))], {}),
        ([straight((1200, 35, 100), (5000, 35, 100))], {}),
        ([straight((2000, 0, 100), (5000, 0, 100))], {}),
        ([straight((-2000, 20, 100), (2000, 20, 100)), straight((-2000, 40, 100), (2000, 40, 100))], {}),
        ([straight((-2000, 35, 100), (2000, 35, 100))], {"spacing": 1}),
        ([straight((-2000, 47, 100), (2000, 47, 100))], {}),
        ([straight((2000, 0, 100), (-2000, 0, 100))], {"duplicate": 1}),
        ([straight((-2000, 0, 100), (2000, 0, 100), 16)], {"hard": 1}),
        ([BASE, BASE], {"duplicate": 3}),
    ],
    ids=[
        "touching",
        "within-limit",
        "overlap",
        "lap",
        "open-lap",
        "coupled",
        "bundle",
        "close",
        "spaced",
        "reversed-twin",
        "other-size",
        "triplets",
    ],
)
def test_pairs_are_classified(save, other, found):
    assert kinds(rebarfit.check(save(Sample("pairs", [], [BASE, *other])))) == found


def test_a_heap_of_copies_is_linear(save):
    assert kinds(rebarfit.check(save(Sample("heap", [], [BASE] * 3000), mapped=True))) == {"duplicate": 2999}


def test_the_rule_set_and_an_override_set_the_spacing(save):
    path = save(Sample("pair", [], [BASE, straight((-2000, 50, 100), (2000, 50, 100))]))
    assert [
        len(rebarfit.check(path, config={"rules": {"set": name}}).findings)
        for name in ("jsce", "jra", "ec2", "aci")
    ] == [0, 1, 0, 0]
    report = rebarfit.check(path, config={"rules": {"clear_spacing_mm": 60}}).report
    assert report["findings"][0]["needed_mm"] == 60
    assert {"name": "rules.clear_spacing_mm", "value": 60, "origin": "overridden", "tag": ""} in report[
        "assumptions"
    ]


SLAB = block(1000, 1000, 300)


@pytest.mark.parametrize(
    ("members", "bar", "cover"),
    [
        ([SLAB], straight((-900, 0, 40), (900, 0, 40)), None),
        ([SLAB], straight((-900, 0, 22), (900, 0, 22)), 12),
        ([SLAB], straight((-900, 0, 100), (975, 0, 100)), None),
        ([SLAB], straight((-900, 0, 100), (990, 0, 100)), 10),
        ([SLAB], straight((-900, 0, 100), (1030, 0, 100)), -30),
        ([SLAB], straight((-900, 0, -100), (900, 0, -100)), -110),
        ([SLAB], straight((0, 0, 60), (0, 0, 1200)), None),
        ([SLAB, block(1000, 1000, 300, (2000, 0, 0))], straight((0, 995, 100), (0, 0, 100)), 5),
        ([SLAB, block(1000, 1000, 300, (2000, 0, 0))], straight((995, -900, 100), (995, 900, 100)), None),
        (
            [block(1000, 1000, 300, holes=[rectangle(200, 200)])],
            straight((-900, 215, 100), (900, 215, 100)),
            5,
        ),
        ([block(1000, 1000, 300, kind="IfcBuildingElementProxy")], straight((-900, 0, 22), (900, 0, 22)), 12),
    ],
    ids=[
        "covered",
        "shallow",
        "end-covered",
        "end-near",
        "pokes-out",
        "outside",
        "starter",
        "edge",
        "cast-together",
        "opening",
        "proxy",
    ],
)
def test_cover(save, members, bar, cover):
    result = rebarfit.check(save(Sample("cover", members, [bar]), turn_deg=20, origin=(4e7, 1e6, 0)))
    assert [each["gap_mm"] for each in result.findings] == pytest.approx(
        [] if cover is None else [cover], abs=0.3
    )
    assert result.exit_code == 0


def test_cover_without_concrete_is_not_checked(save):
    checks = rebarfit.check(save(Sample("bare", [], [BASE]))).report["checks"]
    assert [(each["rule"], each["status"]) for each in checks] == [("cover", "not_checked")]


def test_fail_on_changes_the_exit_code(save, cli):
    path = save(Sample("cover", [SLAB], [straight((-900, 0, 22), (900, 0, 22))]))
    assert [
        cli("check", path, *more)[0]
        for more in (
            (),
            ("--fail-on", "cover,hard"),
            ("--fail-on", "all"),
            ("--fail-on", "none"),
            ("--fail-on", "covre"),
        )
    ] == [0, 1, 1, 0, 2]


@pytest.mark.parametrize("seed", range(2))
def test_hard_findings_equal_those_of_all_pairs(save, seed):
    rng, sample = np.random.default_rng(seed), small_footing(layers=1)
    shaken = [
        Bar(bar.mark, bar.diameter, bar.shape, tuple(bar.at + rng.normal(0, 6, 3))) for bar in sample.bars
    ]
    path = save(Sample("shaken", sample.members, shaken), turn_deg=37 * seed)
    every = referee.overlaps(referee.read(path), 1.8)
    own = {
        frozenset((f[side]["guid"], f[side]["index"]) for side in "ab"): f["gap_mm"]
        for f in rebarfit.check(path).findings
        if f["kind"] == "hard"
    }
    assert len(own) > 200
    assert {pair for pair, gap in every.items() if gap < -2.2} <= own.keys() <= every.keys()
    assert max(abs(gap - every[pair]) for pair, gap in own.items()) < 0.2


def test_a_bar_that_ends_on_a_diaphragm_is_a_connection(save):
    steel = [
        Member("IfcColumn", "CFT", (0, 0, -2000), 5000, radius=400, wall=20, material="Steel"),
        Member("IfcPlate", "Diaphragm", (0, 0, 880), 30, radius=700, wall=300, material="Steel"),
    ]
    bars = [
        straight((550, 0, 900), (2900, 0, 900), mark="G"),
        straight((-2900, 600, 900), (2900, 600, 900), mark="through"),
        straight((-2900, 0, 200), (-410, 0, 200), mark="near"),
    ]
    report = rebarfit.check(save(Sample("girder", [block(3000, 3000, 1000), *steel], bars))).report
    assert [each["a"]["mark"] for each in report["connections"]] == ["G"]
    assert {(f["a"]["mark"], f["member"]["name"], f["drawn_gap_mm"] > 0) for f in report["findings"]} == {
        ("through", "Diaphragm", False),
        ("near", "CFT", True),
    }


def test_a_hooked_starter_may_stick_out(save):
    bar = Bar("A", 20, bent(60, (0, 0, 60), (0, 0, 450), (600, 0, 450)))
    assert not rebarfit.check(save(Sample("starter", [SLAB], [bar]))).findings


def test_a_starter_whose_hook_comes_back_near_the_face_may_stick_out(save):
    bar = Bar("A", 20, bent(50, (0, 0, 60), (0, 0, 490), (170, 0, 490), (170, 0, 320)))
    assert not rebarfit.check(save(Sample("starter", [SLAB], [bar]))).findings
