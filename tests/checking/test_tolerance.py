"""Cages placed at random by the referee, against what the product says of them."""

import numpy as np
import pytest

import rebarfit
import referee
from rebarfit_samples import Bar, Member, Sample, to_ifc
from rebarfit_samples.parts import bent
from support import fixed, ring, small_footing, straight, survey_text

OVER_RIBS = {22.2: 25, 25.4: 28, 28.6: 33, 31.8: 36, 38.1: 43, 50.8: 57}


def ribbed(rod):
    return OVER_RIBS[round(2 * rod.radius, 1)] / 2


def cages_of(rods, report, mark):
    own = [rod for rod in rods if rod.mark == mark]
    for cage in report["cages"]:
        head = np.array(cage["head_mm"])
        ends = np.array([rod.points for rod in own if np.linalg.norm(rod.points[0, :2] - head[:2]) < 700])
        yield cage["name"], ends[:, 0], ends[:, -1], head


@pytest.fixture(scope="module")
def footing(tmp_path_factory):
    path = tmp_path_factory.mktemp("footing") / "model.ifc"
    path.write_text(to_ifc(small_footing(), "IFC2X3", "m", 31, (-8.7e6, -4.1e7, -12000), mapped=True))
    return path


def test_no_placement_meets_a_bar_of_the_fixed_model(footing, tmp_path):
    result = rebarfit.fix(footing)
    rods, rng = referee.read(fixed(result, tmp_path)), np.random.default_rng(1)
    for _, feet, tops, head in cages_of(rods, result.report, "K1"):
        feet, tops = referee.random_cages(feet, tops, head, rng, 1000, lean=0.01)
        assert not any(
            referee.hits(rod, feet, tops, 12.5 + ribbed(rod)).any() for rod in rods if rod.mark != "K1"
        )


def test_hit_rates_match_probability(footing):
    report, rods, rng = rebarfit.check(footing).report, referee.read(footing), np.random.default_rng(2)
    name, feet, tops, head = next(cages_of(rods, report, "K1"))
    said = {
        (f["a"]["guid"], f["a"]["index"]): f["probability"]
        for f in report["findings"]
        if f.get("cage") == name
    }
    feet, tops = referee.random_cages(feet, tops, head, rng, 10_000)
    rates = {
        (rod.guid, rod.index): referee.hits(rod, feet, tops, 12.5 + ribbed(rod)).mean()
        for rod in rods
        if rod.mark[0] == "F"
    }
    assert sum(rate > 0 for rate in rates.values()) == 16
    # 0.01 is promised, and three standard errors of the sample are 0.015.
    assert max(abs(rate - said.get(bar, 0)) for bar, rate in rates.items()) < 0.02


def one_pile(*bars):
    return Sample(
        "pile",
        [Member("IfcPile", "P", (0, 0, -6000), 6000, radius=600)],
        [*ring(20, 433.5, -5900, 1500), *bars],
    )


@pytest.mark.parametrize(
    "bar",
    [
        straight((470, 30, 200), (470, 30, 1100), 25.4),
        straight((-3000, 100, 300), (-380, 100, 300), 25.4),
        straight((-3000, 480, 100), (3000, 480, 1200), 25.4),
        Bar("A", 25.4, bent(76, (3000, 250, 300), (400, 250, 300), (400, 250, 900))),
    ],
    ids=["upright", "ending", "sloping", "hooked"],
)
def test_probability_of_bars_that_do_not_run_through(bar, save):
    path = save(one_pile(bar))
    report, rods = rebarfit.check(path).report, referee.read(path)
    _, feet, tops, head = next(cages_of(rods, report, "K"))
    rod = rods[-1]
    # The referee's ends are round. Set back by this much, they cover the area that a flat end does.
    rod.points[-1] += (rod.points[-2] - rod.points[-1]) / np.linalg.norm(rod.points[-2] - rod.points[-1]) * 9
    rate = referee.hits(
        rod, *referee.random_cages(feet, tops, head, np.random.default_rng(3), 12_000), 26.5
    ).mean()
    (said,) = (each["probability"] for each in report["findings"] if each["kind"] == "tolerance")
    assert 0.05 < rate == pytest.approx(said, abs=0.02)


@pytest.mark.parametrize(
    ("y", "z", "gap"),
    [
        (560, 1000, -10),
        (569, 1000, -1),
        (571, 1000, None),
        (560, 100, -1),
        (300, 500, -26.5),
        (0, 1517, -1.3),
        (0, 1520, None),
    ],
)
def test_the_worst_gap_is_exact(save, y, z, gap):
    """The ring reaches 433.5 + 100 + z/100 + 12.5, and the lean lifts its edge by 4.3."""
    findings = rebarfit.check(save(one_pile(straight((-3000, y, z), (3000, y, z), 25.4)))).findings
    assert [each["gap_mm"] for each in findings if each["kind"] == "tolerance"] == pytest.approx(
        [gap] if gap else [], abs=0.1
    )


@pytest.mark.parametrize("kept", [15, 11])
def test_a_ring_that_lacks_bars_turns_about_the_pile(save, kept):
    """The bar passes the side of the gap. It is the first case of the worst gaps above."""
    sample = one_pile(straight((-3000, -560, 1000), (3000, -560, 1000), 25.4))
    del sample.bars[kept:20]
    assert [each["gap_mm"] for each in rebarfit.check(save(sample)).findings] == pytest.approx([-10], abs=0.1)


def test_a_short_bar_inside_the_ring_is_clear(save):
    assert not rebarfit.check(save(one_pile(straight((-100, 0, 300), (-100, 0, 900), 25.4)))).findings


@pytest.mark.parametrize(("turn", "meets"), [(0, False), (4, False), (6, True), (180, True)])
def test_a_limited_turn(save, turn, meets):
    """The bar stands midway between two cage bars, 9° from each; 26.5 mm is 3.5°."""
    x, y = 433.5 * np.cos(np.radians(9)), 433.5 * np.sin(np.radians(9))
    config = {"tolerance": {"pile_offset_mm": 0, "pile_inclination": 0, "pile_rotation_deg": turn}}
    findings = rebarfit.check(
        save(one_pile(straight((x, y, 300), (x, y, 580), 25.4))), config=config
    ).findings
    assert any(each["kind"] == "tolerance" for each in findings) == meets


def like_piles(y):
    """Two piles alike in all but their names, each with one bar passing `y` from its centre."""
    sample = Sample("piles", [], [])
    for name, x in (("P1", 0), ("P2", 8000)):
        sample.members.append(Member("IfcPile", name, (x, 0, -6000), 6000, radius=600))
        sample.bars.extend(ring(20, 433.5, -5900, 1500, centre=(x, 0)))
        sample.bars.append(straight((x - 3000, y, 1000), (x + 3000, y, 1000), 25.4))
    return sample


def by_cage(result, key):
    return {each["cage"]: each[key] for each in result.findings if each["kind"] == "tolerance"}


@pytest.mark.parametrize(("tight", "usual"), [("P1", "P2"), ("P2", "P1")])
def test_like_piles_each_keep_their_own_tolerance(save, tight, usual):
    """The ring reaches 433.5 + offset + 10 + 12.5, and the bar's ribs begin at 536."""
    result = rebarfit.check(save(like_piles(550)), config={"cage": [{"match": tight, "offset_mm": 90}]})
    assert by_cage(result, "gap_mm") == pytest.approx({tight: -10, usual: -20}, abs=0.1)
    chances = by_cage(result, "probability")
    assert chances[tight] < chances[usual]


@pytest.mark.parametrize(("surveyed", "other"), [("P1", "P2"), ("P2", "P1")])
def test_a_survey_of_one_pile_does_not_narrow_its_like(save, surveyed, other):
    survey = save(survey_text([(surveyed, 0, 0, "")]), "survey.csv")
    gaps = by_cage(rebarfit.check(save(like_piles(460)), survey=survey), "gap_mm")
    assert gaps[other] == pytest.approx(-26.5, abs=0.1)
    assert gaps[surveyed] > -21
