"""The solid analysis against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from structures import box

from rebarfit_analysis.solid import springs
from rebarfit_analysis.solid.bar_forces import link_forces, slip_nodes
from rebarfit_analysis.solid.body import Body
from rebarfit_analysis.solid.cells import Cells
from rebarfit_analysis.solid.faces import Faces, faces_between
from rebarfit_analysis.solid.judging import judge
from rebarfit_analysis.solid.law import Constants, Law, tension
from rebarfit_analysis.solid.nuclei import Grading, place_nuclei
from rebarfit_analysis.solid.polygons import area_vectors
from rebarfit_analysis.solid.problem import Bar, Concrete, Plate, Problem, Refusal
from rebarfit_analysis.solid.reinforcement import Reinforcement
from rebarfit_analysis.solid.run import Study
from rebarfit_analysis.solid.stepping import Sample
from rebarfit_geometry.arrays import rotation, transform
from rebarfit_geometry.solids import Solid

C30, DOWN, ROLLER = Concrete.of(30), np.array([0.0, 0.0, -1.0]), (False, False, True)


def plate(low, high, **duty):
    return Plate(np.array(low, dtype=float), np.array(high, dtype=float), **duty)


def beam(bars, concrete=C30, half=900):
    """100 wide and 200 deep, loaded at midspan."""
    supports = [plate((x - 40, -50, -1), (x + 40, 50, 1), holds=ROLLER) for x in (-half, half)]
    plates = [plate((-40, -50, 199), (40, 50, 201), push=DOWN), *supports]
    return Problem([box((-half - 250, -50, 0), (half + 250, 50, 200))], concrete, bars, plates)


def line(start, end, diameter=10, fy=400, **more):
    return Bar(np.array([start, end], dtype=float), diameter, fy, **more)


def cells_of(solids, size, seed=0):
    body = Body.of(solids)
    return Cells.of(body, place_nuclei(body, size, Grading.even(), seed))


SHAPES = {
    "ring": (
        [Solid(np.array(trimesh.creation.annulus(200, 400, 300, sections=12).triangles))],
        3 * (400**2 - 200**2) * 300,
    ),
    "overlapping": ([box((0, 0, 0), (900, 300, 300)), box((0, 0, 0), (300, 300, 900))], 5 * 300**3),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_cells_fill_any_solid(shape):
    solids, volume = SHAPES[shape]
    matrix = rotation(np.array([4e7, -9e6, 0]), np.array([0.6, 0, 0.8]), 0.7)
    cells = cells_of([Solid(transform(matrix, each.triangles)) for each in solids], 70)
    faces, (surface, owners) = faces_between(cells), cells.share_out(cells.body.surface)
    # Each cell is a heap of pyramids from its nucleus, and its faces close round it.
    outer = ((surface[:, 0] - cells.nuclei[owners]) * area_vectors(surface)).sum()
    assert ((faces.area * faces.length).sum() + outer) / 3 == pytest.approx(volume, rel=0.002)
    gaps = np.zeros((len(cells), 3))
    np.add.at(gaps, owners, area_vectors(surface))
    for end, sign in ((0, 1), (1, -1)):
        np.add.at(gaps, faces.ends[:, end], sign * faces.area[:, None] * faces.axes[:, 0])
    assert np.abs(gaps).max() < 0.03 * 70**2
    assert len(cells) == pytest.approx(volume / 70**3, rel=0.25)


def test_a_seed_gives_its_own_cells_every_time():
    solids = SHAPES["overlapping"][0]
    first, again, other = (cells_of(solids, 90, seed).nuclei for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first[:20], other[:20])


def test_cells_are_fine_where_the_stress_is():
    study = Study.of(beam([], half=2000), 20)
    middle, end = study.pilot.grading(20).at(np.array([[0.0, 0, 0], [2100, 0, 0]]))
    assert (middle, end > 1.5) == (1, True)


def test_an_elastic_beam_bends_as_timoshenko_says():
    run = Study.of(beam([], replace(C30, fc=300, ft=20)), 35).run()
    second_moment, area = 100 * 200**3 / 12, 100 * 200
    # Equal normal and shear springs give a Poisson's ratio of 0, so G is E / 2.
    flexibility = 1800**3 / (48 * C30.ec * second_moment) + 1.2 * 1800 / (4 * area * C30.ec / 2)
    early = [
        each
        for each in run.samples[: run.judgement.greatest]
        if 0.2 < each.travel / flexibility / run.judgement.load < 0.55
    ]
    assert sum(each.travel for each in early) / sum(each.load for each in early) == pytest.approx(
        flexibility, rel=0.06
    )


@pytest.mark.parametrize("length", [20.0, 70.0])
def test_a_spring_takes_its_fracture_energy_at_any_length(length):
    square = np.array(
        [[[0, 0, 0], [0, 10, 0], [0, 10, 10]], [[0, 0, 0], [0, 10, 10], [0, 0, 10]]], dtype=float
    )
    face = Faces.of(
        np.array([[0, 1]]), np.eye(3)[:1], np.array([length]), square, np.zeros(2, dtype=np.int64)
    )
    centres, constants = np.array([[-length / 2, 5, 5], [length / 2, 5, 5]]), Constants()
    blocks, bench = (
        springs.blocks_of(face, centres, np.zeros(1, dtype=bool), C30, constants),
        np.zeros(1, springs.BENCH),
    )
    velocity, stresses = np.zeros((2, 6), np.float32), []
    velocity[1, 0] = 2e-5
    for _ in range(20_000):
        force = np.zeros_like(velocity)
        springs.spring_forces(blocks, 1, bench, Law.of(C30, constants), velocity, force)
        stresses.append(force[0, 0] / 100)
    strength = tension(C30, constants)
    assert (max(stresses), stresses[-1]) == pytest.approx((strength, 0), abs=0.02)
    # Two triangles come on top: what it stored, and the first loss of 35 % until that meets the fading.
    stretch, energy = strength * length / C30.ec, constants.fracture * C30.gf
    meets = 0.35 / (0.35 / (2 * stretch) - 0.65**2 * strength / energy)
    assert sum(stresses) * 2e-5 == pytest.approx(energy + strength * (stretch + 0.35 * meets) / 2, rel=0.01)


def pulled_out(bar, steps=6000):
    """The greatest force that draws a bar's first node out of concrete that stays still."""
    problem = Problem([box((0, -200, -200), (700, 200, 200))], C30, [bar], [])
    own = Reinforcement.of(
        problem, cells_of(problem.solids, 60), lambda points: np.full(len(points), 20.0), Constants()
    )
    still, forces = np.zeros((own.cell.max() + 1, 6), np.float32), []
    for _ in range(steps):
        own.nodes["velocity"][0] = -3 / steps
        link_forces(own.links, own.nodes, still, still.copy())
        slip_nodes(own.nodes, np.float32(0.03), np.float32(0.01))
        forces.append(own.links["axial"][0] - own.nodes["held"][0])
    return max(forces)


def test_a_short_bar_pulls_out_at_the_bond_strength():
    """fib Model Code 2010 gives 2.5 √f'c in good bond conditions."""
    assert pulled_out(line((0, 0, 0), (80, 0, 0), 16, 600)) == pytest.approx(
        2.5 * math.sqrt(30) * math.pi * 16 * 80, rel=0.02
    )


def test_a_head_or_a_bend_anchors_more():
    short = line((0, 0, 0), (80, 0, 0), 16, 600)
    turn = np.linspace(0, math.pi / 2, 10)
    bend = replace(short, points=51 * np.column_stack([np.sin(turn), 0 * turn, 1 - np.cos(turn)]))
    assert pulled_out(replace(short, heads=(False, True))) > 600 * short.area
    assert pulled_out(bend) > 1.3 * pulled_out(short)


@pytest.mark.parametrize("spacing", [8.0, 40.0])
def test_a_dowel_does_not_hang_on_the_nodes_spacing(spacing):
    problem = Problem(
        [box((-300, -100, -100), (300, 100, 100))], C30, [line((-290, 3, 5), (290, 3, 5), 16)], []
    )
    cells = Cells.of(Body.of(problem.solids), np.array([[-100.0, 0, 0], [100, 0, 0]]))
    own = Reinforcement.of(problem, cells, lambda points: np.full(len(points), spacing), Constants())
    velocity, force = np.zeros((2, 6), np.float32), np.zeros((2, 6), np.float32)
    velocity[1, 2] = 5
    link_forces(own.links, own.nodes, velocity, force)
    assert force[0, 2] == pytest.approx(Constants().dowel * 16**2 * math.sqrt(30 * 400), rel=0.001)


@pytest.mark.parametrize("is_coupled", [False, True])
def test_a_small_beam_yields_at_its_moment(is_coupled):
    bars = [line((-1130, y, 30), (1130, y, 30)) for y in (-25, 25)]
    problem = beam(bars)
    if is_coupled:
        halves = [line((x, y, 30), (0, y, 30)) for y in (-25, 25) for x in (-1130, 1130)]
        problem = replace(problem, bars=halves, couplers=[((0, 1), (1, 1)), ((2, 1), (3, 1))])
    run, force = Study.of(problem, 30).run(), 2 * bars[0].area * 400
    moment = force * (170 - force / (2 * 0.85 * 30 * 100))
    assert run.first_yield is not None
    assert run.judgement.capacity * (900 - 40) / 2 == pytest.approx(moment, rel=0.12)


@pytest.mark.parametrize("size", [20, 250])
@pytest.mark.parametrize(("sign", "strength"), [(1, C30.fc), (-1, C30.ft)])
def test_a_prism_has_its_strength_with_any_cells(size, sign, strength):
    width = 5 * size
    plates = [
        plate((0, 0, z), (width, width, z), **duty)
        for z, duty in ((0, {"holds": ROLLER}), (2 * width, {"push": sign * DOWN}))
    ]
    run = Study.of(Problem([box((0, 0, 0), (width, width, 2 * width))], C30, [], plates), size).run(7)
    assert run.judgement.capacity / width**2 == pytest.approx(strength, rel=0.15)


def test_a_moment_on_a_plate_acts_as_an_eccentric_force():
    """On a beam, a moment of force × 450 mm shifts a quarter of the load from one support to the other."""
    problem = beam([], replace(C30, fc=300, ft=20))
    turned = replace(
        problem, plates=[replace(problem.plates[0], moment=np.array([0, 450.0, 0])), *problem.plates[1:]]
    )
    plain, eccentric = (Study.of(each, 40).run().judgement.capacity for each in (problem, turned))
    assert eccentric / plain == pytest.approx(0.5 / 0.75, rel=0.12)


def curve(loads, lag=0.0, kinetic=0.001):
    travel = 1.03 ** np.arange(len(loads))
    return [
        Sample(at, load, load * (1 - lag), np.array([0, 0, lag * load]), kinetic, 1.0)
        for at, load in zip(travel, loads, strict=True)
    ]


RISE, FALL = list(np.linspace(1, 100, 40)), [60.0] * 30


@pytest.mark.parametrize(
    ("samples", "is_at_limit", "ending"),
    [
        (curve(RISE + FALL), False, "peak"),
        (curve(RISE + [100.0] * 30), False, "plateau"),
        (curve(RISE), True, "still_rising"),
        (curve(RISE + FALL, lag=0.2), False, "unsettled"),
        (curve(RISE + FALL, kinetic=0.3), False, "unsettled"),
        (curve([*RISE, math.nan]), False, "unsettled"),
    ],
)
def test_a_run_that_failed_gives_no_capacity(samples, is_at_limit, ending):
    judgement = judge(samples, 1e4, is_at_limit)
    assert judgement.ending == ending
    assert (judgement.capacity is not None) == (ending in ("peak", "plateau"))


def test_a_load_that_the_bars_take_up_again_is_no_peak():
    assert judge(curve(RISE + list(np.linspace(40, 80, 30))), 0, False) is None


def test_a_level_load_is_no_plateau_while_little_has_yielded():
    assert judge(curve(RISE + [100.0] * 30), 1, False) is None


def test_a_short_lap_splits_before_its_bars_yield():
    """fib Model Code 2010 gives a lap of 10 φ about 260 MPa, where these bars yield at 500."""
    bars = [
        line((side * 1130, y + 8 * side, 30), (-side * 80, y + 8 * side, 30), 16, 500)
        for y in (-25, 25)
        for side in (1, -1)
    ]
    run = Study.of(beam(bars), 45).run()
    assert 150 < run.at_greatest.stresses.max() < 350


def test_cells_do_not_bridge_a_gap():
    whole = beam([])
    halves = [box((-1150, -50, 0), (-205, 50, 200)), box((-200, -50, 0), (1150, 50, 200))]
    with pytest.raises(Refusal, match="turns"):
        Study.of(replace(whole, solids=halves), 40).run()


@pytest.mark.parametrize(("places", "room"), [((0,), 120), ((-60, 0, 60), 30), ((160,), 40)])
def test_bends_close_together_or_near_a_face_turn_less_force(places, room):
    """Eurocode 2, eq. 8.1, for an inner radius of 4 φ. Bearing is never more than 3 f'c."""
    turn = np.linspace(0, math.pi / 2, 12)
    arc = np.column_stack([300 + 90 * np.sin(turn), 0 * turn, -90 * np.cos(turn)])
    bars = [Bar(np.add([(10, 0, -90), *arc, (390, 0, 190)], (0, y, 0)), 20, 500) for y in places]
    problem = Problem([box((0, -199, -200), (700, 199, 200))], C30, bars, [])
    own = Reinforcement.of(
        problem, cells_of(problem.solids, 60), lambda points: np.full(len(points), 50.0), Constants()
    )
    limit = min(30 * 160 / (1 / room + 1 / 40), 3 * 30 * 20 * 80)
    assert own.links["strength"].min() == pytest.approx(limit, rel=0.02)


def test_the_first_crack_of_a_lightly_reinforced_beam_is_not_its_peak():
    """The bars' moment is 1.4 times the cracking moment, and the load dips deeply between the two."""
    bars = [line((-1130, y, 30), (1130, y, 30), 5, 500) for y in (-25, 25)]
    for seed in range(3):
        run = Study.of(beam(bars), 40).run(seed)
        assert run.judgement.capacity * (900 - 40) / 2 == pytest.approx(2 * bars[0].area * 500 * 166, rel=0.2)
        assert run.first_yield is not None
