"""The worst point of a chord beside a spinning cage, against a fine walk along the chord."""

import numpy as np
import pytest

from rebarfit_geometry.centrelines import Chords
from rebarfit_geometry.envelopes import FULL_TURN, Envelope, Play
from rebarfit_geometry.meetings import meetings

RING, CAGE_RADIUS, RADIUS, TOP = 450.0, 16.0, 10.0, 900.0


def round_ended(start, end, radius):
    flat = np.zeros(len(start), dtype=bool)
    return Chords(np.arange(len(start)), start, end, np.full(len(start), radius), flat, flat)


@pytest.mark.parametrize(("offset", "lean"), [(0, 0), (100, 0), (100, 0.01)])
def test_the_worst_gap_and_where_it_is(offset, lean):
    rng = np.random.default_rng(1)
    cage = round_ended(np.array([[RING, 0, -3000]]), np.array([[RING, 0, TOP]]), CAGE_RADIUS)
    envelope = Envelope(np.zeros(3), np.eye(3), cage, Play(offset, FULL_TURN, lean))
    # Short and long, level, sloping and upright, and some over the top of the cage.
    start = rng.uniform([-650, -650, 0], [650, 650, 1100], (300, 3))
    runs = rng.normal(size=(300, 3)) * rng.choice([5, 60, 700], (300, 1))
    runs *= rng.choice([[1, 1, 0], [1, 1, 1], [0, 0, 1]], 300)
    met = meetings([(envelope, round_ended(start, start + runs, RADIUS))])

    walk = start[:, None] + runs[:, None] * np.linspace(0, 1, 5001)[:, None]
    off_ring, z = np.abs(np.hypot(walk[..., 0], walk[..., 1]) - RING), walk[..., 2]
    out = np.maximum(off_ring - offset - lean * np.abs(np.minimum(z, TOP)), 0)
    over = np.maximum(z - TOP - lean * RING, 0)
    # The cage's bars end flat.
    to_face = np.hypot(np.maximum(out - CAGE_RADIUS, 0), over)
    gaps = np.where(over > 0, to_face, out - CAGE_RADIUS) - RADIUS
    least = gaps.min(axis=1)
    assert set(np.flatnonzero(least < -0.3)) <= set(met.chord) <= set(np.flatnonzero(least < 0.3))
    assert len(met.chord) > 40
    assert met.gap == pytest.approx(least[met.chord], abs=0.3)
    # Of equally bad points on a chord that runs only inward or only outward, the nearest the ring is named.
    steps = np.diff(np.hypot(walk[..., 0], walk[..., 1]), axis=1)
    one_way = (steps >= 0).all(axis=1) | (steps <= 0).all(axis=1)
    full_on = (met.gap < -CAGE_RADIUS - RADIUS + 1e-6) & one_way[met.chord]
    assert full_on.sum() > 10
    nearest = np.where(gaps < least[:, None] + 1e-6, off_ring, np.inf).min(axis=1)
    named = np.abs(np.hypot(*met.point[:, :2].T) - RING)
    assert named[full_on] == pytest.approx(nearest[met.chord[full_on]], abs=0.6)
