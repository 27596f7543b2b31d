"""Footings that are not a level rectangle with hooked ties."""

import csv
import math
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely

import rebarfit
import referee
from rebarfit_geometry import paths
from rebarfit_samples import Bar, Member, Sample
from rebarfit_samples.parts import bent, rectangle, spaced
from support import block, fixed, kinds, ring, small_footing, straight

PILES = [(x, y) for x in (-1500, 1500) for y in (-1500, 1500)]
# These footings have no ties that could hang up the load, so the bars leave the piles only if told to.
RELOCATING = {"fix": {"strategy": "relocate"}}


def footing(outline, piles=PILES, skew_deg=0, slope=0.0, leg=600, pitch=200):
    """Two mats whose bars end 100 mm inside the outline. The cross bars run with a skewed edge."""
    plan = shapely.Polygon(outline)
    sample = Sample("Footing", [Member("IfcFooting", "Footing", (0, 0, 0), 1800, outline)])
    for number, at in enumerate(piles, 1):
        sample.members.append(Member("IfcPile", f"P{number}", (*at, -5000), 5100, radius=600))
        sample.bars.extend(ring(20, 440, -4900, 1500, at))
    for mark, bearing, height, size, up in (
        ("B1", 0, 200, 28.6, leg),
        ("B2", 90 - skew_deg, 228.6, 28.6, leg),
        ("T1", 0, 1700, 28.6, 0),
        ("T2", 90 - skew_deg, 1671.4, 28.6, 0),
    ):
        along = np.array([math.cos(math.radians(bearing)), math.sin(math.radians(bearing))])
        across = np.array([-along[1], along[0]])
        for place in spaced(np.ptp(np.array(outline) @ across) / 2 - 300, pitch):
            line = shapely.LineString([across * place - along * 1e5, across * place + along * 1e5])
            cut = plan.buffer(-100, join_style="mitre").intersection(line)
            a, b = ((x, y, height + slope * x) for x, y in cut.coords)
            ends = [(*a[:2], a[2] + up), a, b, (*b[:2], b[2] + up)]
            sample.bars.append(Bar(mark, size, bent(3 * size, *ends)))
    return sample


def skewed(degrees):
    def lean(points):
        return [(x + math.tan(math.radians(degrees)) * y, y) for x, y in points]

    return footing(lean(rectangle(2900, 2700)), lean(PILES), degrees)


def clear_of_every_placement(rods):
    rng, cage = np.random.default_rng(0), [rod for rod in rods if rod.mark == "K"]
    for first in range(0, len(cage), 20):
        feet, tops = (np.array([rod.points[end] for rod in cage[first : first + 20]]) for end in (0, -1))
        head = np.append(feet.mean(axis=0)[:2], 100)
        placed = referee.random_cages(feet, tops, head, rng, 50)
        if any(referee.hits(rod, *placed, rod.radius + 11.1).any() for rod in rods if rod.mark != "K"):
            return False
    return True


@pytest.mark.parametrize("degrees", [20, -35])
def test_bars_follow_a_skewed_edge(save, tmp_path, degrees):
    sample = skewed(degrees)
    result = rebarfit.fix(save(sample), config=RELOCATING)
    assert result.findings == []
    result.write(tmp_path / "out", formats=["ifc", "dxf", "csv"])
    rods = referee.read(tmp_path / "out" / "fixed.ifc")
    assert clear_of_every_placement(rods)
    assert not referee.overlaps(rods)
    edge = shapely.Polygon(sample.members[0].outline).exterior
    bottom = [rod for rod in rods if rod.mark in ("B1", "B2")]
    ends = [edge.distance(shapely.Point(rod.points[end, :2])) for rod in bottom for end in (0, -1)]
    assert ends == pytest.approx([100] * len(ends), abs=0.1)

    table = list(csv.DictReader((tmp_path / "out" / "setting-out.csv").read_text("utf-8-sig").splitlines()))
    corners = sample.members[0].outline
    for mark, name, side in (("B1", "south edge", corners[:2]), ("B2", "west edge", corners[::3])):
        a, b = np.array(side)
        normal = np.array([a[1] - b[1], b[0] - a[0]]) / math.dist(a, b)
        true = sorted(abs((rod.points[0, :2] - a) @ normal) for rod in bottom if rod.mark == mark)
        said = [int(row["distance_mm"]) for row in table if (row["mark"], row["from"]) == (mark, name)]
        assert said == pytest.approx(true, abs=0.51)
    dimensions = ezdxf.readfile(tmp_path / "out" / "setting-out.dxf").modelspace().query("DIMENSION")
    # One chain is square to the skewed edge. The other, and those of the sections, are square to the sheet.
    (slant,) = {round(each.dxf.angle) for each in dimensions} - {0, 90}
    assert abs(degrees) in (abs(slant), 90 - abs(slant))
    for each in dimensions:
        said = math.prod(int(number) for number in each.dxf.text.split(" × "))
        assert each.get_measurement() == pytest.approx(said, abs=0.5)


def test_bars_follow_a_gradient(save, tmp_path):
    result = rebarfit.fix(save(footing(rectangle(2700, 2700), slope=0.015)), config=RELOCATING)
    assert result.findings == []
    rods = referee.read(fixed(result, tmp_path))
    assert clear_of_every_placement(rods)
    across = np.array([rod.longest[0] for rod in rods if rod.mark == "B2"])
    assert across[:, 2] == pytest.approx(228.6 + 0.015 * across[:, 0], abs=0.1)


def test_a_rejected_layout_is_tried_again_more_warily(save):
    """In a round footing the bars' legs clash as drawn, and a move can deepen that."""
    circle = [(3400 * math.cos(a), 3400 * math.sin(a)) for a in np.arange(48) * math.tau / 48]
    result = rebarfit.fix(save(footing(circle)), config=RELOCATING)
    assert kinds(result)["tolerance"] <= result.report["before"]["findings"]["tolerance"] / 2


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 22.3, 150), (0, 22.3, 1750)],
        [(0, -40, 340), (0, -40, 177.7), (0, 40, 177.7), (0, 40, 1722.3), (0, -150, 1722.3)],
    ],
    ids=["headed", "right-angled hook"],
)
def test_other_ties_keep_a_bottom_and_a_top_bar(save, tmp_path, corners):
    sample = footing(rectangle(2700, 2700))
    places = [(x, y) for x in range(-2300, 2301, 400) for y in range(-2400, 2401, 400)]
    sample.bars.extend(
        Bar("S", 15.9, bent(39.9, *corners), (*at, 0))
        for at in places
        if min(math.dist(at, pile) for pile in PILES) > 560
    )
    result = rebarfit.fix(save(sample), config=RELOCATING)
    assert result.findings == []
    rods = referee.read(fixed(result, tmp_path))
    for mark in ("B1", "T1"):
        assert referee.loosest_tie(rods, "S", mark) < 25


def test_a_column_inside_a_piles_cage_keeps_its_own_hoops(save):
    sample = small_footing(columns=1, rows=1, pile_diameter=1600, cage_radius=660, tie_bar=0)
    members = [*sample.members, block(380, 380, 3000, (0, 0, 3000), "IfcColumn", "C1")]
    uprights = [straight((x, y, 900), (x, y, 5900), 25, "C") for x in (-300, 300) for y in (-300, 0, 300)]
    square = paths.polyline(np.array([(x, y, 0.0) for x, y in [*rectangle(321, 321), (-321, -321)]]))
    hoops = [Bar("H", 16, square, (0, 0, z)) for z in range(1000, 2600, 300)]
    result = rebarfit.check(save(replace(sample, members=members, bars=[*sample.bars, *uprights, *hoops])))
    assert [cage["kind"] for cage in result.report["cages"]] == ["pile", "column"]
    assert not [finding for finding in result.findings if finding["a"]["mark"] in ("C", "H")]
