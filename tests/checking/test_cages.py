import math
from dataclasses import replace

import numpy as np
import pytest

import rebarfit
from rebarfit_geometry import paths
from rebarfit_geometry.arrays import rotation
from rebarfit_samples import Bar, Member, Sample
from rebarfit_samples.parts import bent
from support import block, kinds, ring, small_footing, straight

RING = ring(12, 400, -4000, 1000)
CORNERS = [(-200, -300), (200, -300), (200, 300), (-200, 300)]
SQUARE = [straight((x, y, 100), (x, y, 3500)) for x, y in CORNERS]
LINK = bent(30, *((x * 1.08, y * 1.053, 0) for x, y in [*CORNERS, CORNERS[0]]))
LINKS = [Bar("H", 10, LINK, (0, 0, z)) for z in range(700, 3400, 200)]
ANGLES = np.linspace(0, 30 * math.tau, 3000)
SPIRAL = Bar(
    "S",
    12,
    paths.polyline(
        np.column_stack([418 * np.cos(ANGLES), 418 * np.sin(ANGLES), np.linspace(-3900, 900, 3000)])
    ),
)
RAKE = rotation(np.zeros(3), np.array([0.6, 0.8, 0]), math.radians(14))


@pytest.mark.parametrize(
    ("bars", "cages"),
    [
        (RING, [("pile", 12, 0, 400)]),
        ([*RING, SPIRAL], [("pile", 12, 1, 400)]),
        ([*RING, *ring(12, 300, -4000, 1000)], [("pile", 24, 0, 400)]),
        ([*RING, *ring(12, 377.8, -4000, 1000)], [("pile", 24, 0, 400)]),
        ([Bar("K", 22.2, paths.moved(bar.shape, RAKE)) for bar in RING], [("pile", 12, 0, 400)]),
        ([*RING, *ring(12, 400, -4000, 1000, (1250, 0))], [("pile", 12, 0, 400)] * 2),
        ([*SQUARE, *LINKS], [("column", 4, 14, 360.6)]),
        (
            [
                Bar(
                    bar.mark,
                    bar.diameter,
                    paths.moved(bar.shape, rotation(np.zeros(3), np.array([1.0, 0, 0]), math.pi / 2)),
                    (0, -bar.at[2], 0),
                )
                for bar in (*SQUARE, *LINKS)
            ],
            [],
        ),
        ([straight((x, y, 0), (x, y, 3000)) for x in range(0, 3000, 150) for y in (0, 200)], []),
        ([straight((x, y, 0), (x, y, 900)) for x in range(0, 1800, 300) for y in range(0, 1800, 300)], []),
    ],
    ids=[
        "ring",
        "spiral",
        "two-rings",
        "bundled",
        "raked",
        "neighbours",
        "rectangle",
        "beam",
        "wall",
        "dowels",
    ],
)
def test_cages_are_found_without_concrete(save, bars, cages):
    found = rebarfit.check(save(Sample("cages", [], bars), turn_deg=25)).report["cages"]
    assert [(each["kind"], each["bars"], each["hoops"], each["radius_mm"]) for each in found] == cages


def test_a_column_has_its_own_name_and_tolerance(save):
    members = [block(2000, 2000, 600), block(260, 360, 3000, (0, 0, 600), "IfcColumn", "C1")]
    bars = [straight((-1900, y, 200), (1900, y, 200)) for y in (335, -345)]
    report = rebarfit.check(
        save(Sample("column", members, [*SQUARE, *bars])), config={"clash": {"ribs": False}}
    ).report
    assert [(each["cage"], each["gap_mm"]) for each in report["findings"]] == [("C1", -5)]


def test_a_hoop_in_the_footing_is_part_of_the_envelope(save):
    members = [Member("IfcPile", "P", (0, 0, -4100), 4100, radius=550)]
    path = save(Sample("spiral", members, [*RING, SPIRAL, straight((-2000, 533, 260), (2000, 533, 260))]))
    assert kinds(rebarfit.check(path)) == {"tolerance": 1}


def test_the_config_corrects_what_was_recognised(save):
    path = save(small_footing())
    cages = [{"match": "P1-?", "kind": "none"}, {"match": "P2-1", "offset_mm": 30, "name": "East"}]
    report = rebarfit.check(path, config={"cage": cages}).report
    assert [(each["name"], each["offset_mm"]) for each in report["cages"]] == [("East", 30), ("P2-2", 100)]
    with pytest.raises(rebarfit.RebarfitError, match="finds no cage"):
        rebarfit.check(path, config={"cage": [{"match": "Q*"}]})


def test_the_config_makes_a_cage(save):
    report = rebarfit.check(
        save(Sample("dowels", [], SQUARE)), config={"cage": [{"bars": ["A"], "name": "C9", "kind": "column"}]}
    ).report
    assert [(each["name"], each["bars"]) for each in report["cages"]] == [("C9", 4)]


def capped(bars, *members):
    """One pile under a footing with a bar across it."""
    footing = block(1500, 1500, 1800, kind="IfcFooting", name="Footing")
    return Sample("Cap", [footing, *members], [*bars, straight((-1400, 90, 200), (1400, 90, 200), mark="M")])


def pile(kind="IfcPile", **more):
    return Member(kind, "P1", (0, 0, -9000), 9100, radius=500, **more)


def flared(low):
    spokes = [np.array([math.cos(a), math.sin(a)]) for a in np.arange(12) * math.tau / 12]
    return [Bar("K", 25, bent(75, (*400 * at, low), (*400 * at, 350), (*640 * at, 1400))) for at in spokes]


FOUR = [straight((x, y, -3000), (x, y, 1400), 25, "K") for x in (-200, 200) for y in (-200, 200)]
PIPE = {"wall": 12, "material": "Steel SKK400"}


@pytest.mark.parametrize(
    ("sample", "name"),
    [
        (capped(flared(-300), pile()), "P1"),
        (capped(flared(-300)), "Pile #1"),
        (capped(FOUR), "Pile #1"),
        (capped(ring(12, 400, -3000, 1400), pile("IfcColumn")), "P1"),
        (capped(ring(8, 300, 50, 1400)), "Pile #1"),
        (capped(ring(12, 475, -1000, 1400), pile(**PIPE)), "P1"),
        (
            capped(
                [replace(bar, diameter=19 + 6 * (k % 2)) for k, bar in enumerate(ring(8, 400, -3000, 1400))]
            ),
            "Pile #1",
        ),
    ],
    ids=["flared", "flared, no pile", "four bars", "classed as a column", "head bars", "pipe", "two sizes"],
)
def test_other_piles_get_a_piles_tolerance(save, sample, name):
    result = rebarfit.check(save(sample))
    assert [(cage["name"], cage["kind"]) for cage in result.report["cages"]] == [(name, "pile")]
    assert kinds(result)["tolerance"] == 1
    assert not kinds(result)["steel"]


def test_a_pipe_pile_lands_like_a_pile(save):
    beside = straight((-1400, 580, 60), (1400, 580, 60))
    assert kinds(rebarfit.check(save(capped([beside], pile(**PIPE)))))["steel"] == 1
    assert not kinds(rebarfit.check(save(capped([beside], pile("IfcColumn", **PIPE)))))["steel"]


def test_a_pile_without_bars_is_not_passed_in_silence(save):
    report = rebarfit.check(save(capped([], pile()))).report
    assert ("pile-cage", "P1", "not_checked") in [
        (c["rule"], c["subject"], c["status"]) for c in report["checks"]
    ]
    assert any(note.startswith("warning: no cage was found in P1") for note in report["notes"])
