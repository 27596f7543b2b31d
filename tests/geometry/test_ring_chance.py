"""The closed form, against cages that are placed at random."""

import numpy as np
import pytest

from rebarfit_geometry.centrelines import Chords
from rebarfit_geometry.chance import meeting_chance, ring_meeting_chances
from rebarfit_geometry.envelopes import FULL_TURN, Play


def chords(ends, radius, flat=False):
    count = len(ends)
    start, end = np.array(ends, dtype=float).transpose(1, 0, 2)
    flat = np.full(count, flat)
    return Chords(np.arange(count), start, end, np.full(count, float(radius)), flat, flat)


def cage(spots, radius=12):
    return chords([[(each.real, each.imag, z) for z in (-3000, 1500)] for each in spots], radius)


@pytest.mark.parametrize("seed", range(8))
def test_the_chance_is_within_a_hundredth(seed):
    rng, tries = np.random.default_rng(seed), 60_000
    count, size, offset = rng.integers(6, 40), rng.uniform(200, 900), rng.uniform(0, 150)
    spots = size * np.exp(2j * np.pi * np.arange(count) / count)
    on_ring = (size + rng.uniform(-60, 60, 6)) * np.exp(2j * np.pi * rng.random(6))
    runs = np.array([0, 30, 200, 900, 4000, 4000]) * np.exp(2j * np.pi * rng.random(6))
    starts = on_ring - runs * rng.random(6)
    ends = [
        [(a.real, a.imag, 200), (b.real, b.imag, 500)] for a, b in zip(starts, starts + runs, strict=True)
    ]
    said = ring_meeting_chances(Play(offset, FULL_TURN, 0), cage(spots), chords(ends, 14))

    # The offset is normal, with its limit at two standard deviations.
    shifts = rng.normal(0, offset / 2, (2 * tries, 2)) @ [1, 1j]
    shifts = shifts[np.abs(shifts) <= offset][:tries]
    placed = shifts[:, None] + np.exp(2j * np.pi * rng.random(tries))[:, None] * spots
    for chance, start, run in zip(said, starts, runs, strict=True):
        along = np.clip(((placed - start) / run).real, 0, 1) if run else 0
        rate = (np.abs(placed - start - along * run) < 26).any(axis=1).mean()
        assert chance == pytest.approx(rate, abs=0.01)


@pytest.mark.parametrize("seed", range(48))
def test_a_bar_that_ends_near_the_ring_ends_flat(seed):
    """Its plan is a rectangle with half an ellipse at each end. A third of the cages are surveyed."""
    rng, tries = np.random.default_rng(seed), 30_000
    count, size, radius = rng.integers(6, 30), rng.uniform(150, 700), rng.uniform(8, 27)
    offset, turn = [(100, FULL_TURN), (10, FULL_TURN), (10, 0)][seed % 3]
    spots, slope = size * np.exp(2j * np.pi * np.arange(count) / count), [0, 0, 0.3, 1][seed // 3 % 4]
    way = np.exp(1j * rng.uniform(-1.7, 1.7))
    tip = size + way * rng.uniform(0, 20) + 1j * rng.uniform(-15, 15)
    far = tip + 900 * way
    bar = chords([[(tip.real, tip.imag, 200), (far.real, far.imag, 200 + 900 * slope)]], radius, flat=True)

    shifts = rng.normal(0, offset / 2, (2 * tries, 2)) @ [1, 1j]
    shifts = shifts[np.abs(shifts) <= offset][:tries]
    placed = (shifts[:, None] + np.exp(1j * rng.uniform(-turn, turn, tries))[:, None] * spots - tip) / way
    hits = (placed.real > 0) & (placed.real < 900) & (np.abs(placed.imag) < radius + 12)
    angles = np.linspace(0, 2 * np.pi, 200)
    rim = radius * (np.cos(angles) * np.sin(np.arctan(slope)) + 1j * np.sin(angles))
    face = np.concatenate([rim, rim / 2])
    near = ~hits & (np.abs(placed) < radius + 12)
    hits[near] = np.abs(placed[near][:, None] - face).min(axis=1) < 12
    rate, play = hits.any(axis=1).mean(), Play(offset, turn, 0)
    assert meeting_chance(play, cage(spots), bar) == pytest.approx(rate, abs=0.01)
    if turn and not slope:
        assert ring_meeting_chances(play, cage(spots), bar)[0] == pytest.approx(rate, abs=0.01)


@pytest.mark.parametrize(
    ("count", "size", "y"), [(60, 900, -585), (48, 700, 100), (32, 600, 590), (20, 430, 0)]
)
def test_a_bar_that_grazes_the_tops_of_many_bars(count, size, y):
    rng, tries = np.random.default_rng(count), 200_000
    spots = size * np.exp(2j * np.pi * np.arange(count) / count)
    bars = chords([[(each.real, each.imag, z) for z in (-3000, 1000)] for each in spots], 11.1, flat=True)
    bar = chords([[(-2000, y, 1008), (0, y, 1008)]], 15.9, flat=True)

    shifts = rng.normal(0, 50, (2 * tries, 2)) @ [1, 1j]
    shifts, turns = shifts[np.abs(shifts) <= 100][:tries], np.exp(2j * np.pi * rng.random(tries))
    hits = np.zeros(tries, dtype=bool)
    for spot in spots:
        placed = shifts + turns * spot
        beside = np.maximum(np.abs(placed.imag - y) - np.sqrt(15.9**2 - 8**2), 0)
        hits |= np.hypot(np.maximum(placed.real, 0), beside) < 11.1
    assert meeting_chance(Play(100, FULL_TURN, 0), bars, bar) == pytest.approx(hits.mean(), abs=0.006)


@pytest.mark.parametrize("count", [11, 20, 22, 44, 58, 62])
def test_the_lattice_falls_in_step_with_no_number_of_bars(count):
    """The closed form needs no lattice of turns, and the tests above hold it to random placements."""
    rng, play, size = np.random.default_rng(count), Play(200, FULL_TURN, 0), 200 + 10 * count
    ring = cage(size * np.exp(2j * np.pi * np.arange(count) / count))
    for spot in (size + rng.uniform(-80, 80, 12)) * np.exp(2j * np.pi * rng.random(12)):
        bar = chords([[(spot.real, spot.imag, 200), (spot.real + 30, spot.imag, 900)]], 14)
        assert meeting_chance(play, ring, bar) == pytest.approx(
            ring_meeting_chances(play, ring, bar)[0], abs=0.01
        )


def test_an_uneven_cage_is_left_to_the_general_method():
    spots = 400 * np.exp(1j * np.radians([0, 40, 120, 180, 240, 300]))
    bar = chords([[(-2000, 380, 300), (2000, 380, 300)]], 14)
    assert np.isnan(ring_meeting_chances(Play(100, FULL_TURN, 0), cage(spots), bar)).all()


@pytest.mark.parametrize("seed", range(12))
def test_bars_that_run_right_through(seed):
    """From the cage's centre to past its reach. Half of them only just get through."""
    rng, tries = np.random.default_rng(seed), 60_000
    count, size, offset = rng.integers(5, 40), rng.uniform(200, 1200), [0, 10, 100, 300][seed % 4]
    spots = size * np.exp(2j * np.pi * np.arange(count) / count)
    levels = np.append(rng.uniform(0, size, 2), size + rng.uniform(-1, 1, 6) * (offset + 26))
    ways, halves = np.exp(2j * np.pi * rng.random(8)), np.tile([size + offset + 13, 9000], 4)
    tips = ways[:, None] * (1j * levels[:, None] + halves[:, None] * [-1, 1])
    bars = chords([[(tip.real, tip.imag, 200) for tip in pair] for pair in tips], 14, flat=True)
    said = ring_meeting_chances(Play(offset, FULL_TURN, 0), cage(spots), bars)

    shifts = rng.normal(0, offset / 2, (2 * tries, 2)) @ [1, 1j]
    shifts = shifts[np.abs(shifts) <= offset][:tries]
    placed = shifts[:, None] + np.exp(2j * np.pi * rng.random(tries))[:, None] * spots
    rates = [
        (np.abs((placed / way).imag - y) < 26).any(axis=1).mean() for way, y in zip(ways, levels, strict=True)
    ]
    assert said == pytest.approx(rates, abs=0.01)
