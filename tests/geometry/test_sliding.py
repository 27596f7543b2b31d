import itertools

import numpy as np
import pytest

import referee
from rebarfit_geometry import sliding


@pytest.mark.parametrize(("least", "most"), [(0, np.inf), (125, 140), (90, 110)])
@pytest.mark.parametrize("seed", range(40))
def test_the_cheapest_row_is_that_of_brute_force(seed, least, most):
    rng = np.random.default_rng(seed)
    drawn, pitches = np.arange(4) * 40.0, rng.uniform(15, 50, 3)
    places = [np.sort(rng.choice(np.arange(-30.0, 160, 5), 6, replace=False)) for _ in drawn]
    costs = [np.abs(own - at) for own, at in zip(places, drawn, strict=True)]
    totals = [
        np.abs(np.array(row) - drawn).sum()
        for row in itertools.product(*places)
        if (np.diff(row) >= pitches).all() and least <= row[-1] - row[0] <= most
    ]
    picks = sliding.cheapest_row_spanning(places, costs, pitches, least, most)
    assert (picks is None) == (not totals)
    if picks:
        assert sum(cost[pick] for cost, pick in zip(costs, picks, strict=True)) == pytest.approx(min(totals))
        assert (np.diff([own[pick] for own, pick in zip(places, picks, strict=True)]) >= pitches).all()


def test_blocked_ranges_are_those_of_a_scan():
    rng, way, slides = np.random.default_rng(1), np.array([0.6, 0.8, 0]), np.arange(-700, 700, 0.5)
    a0, a1, b0, b1 = rng.uniform(-150, 150, (4, 200, 3))
    rows, ranges = sliding.blocked(a0, a1, b0, b1, np.full(200, 30.0), way)
    own = dict(zip(rows.tolist(), ranges, strict=True))
    assert len(own) > 50
    for k in range(200):
        shift = np.outer(slides, way)
        scanned = slides[referee.apart(a0[k] + shift, a1[k] + shift, b0[k], b1[k]) < 30]
        if len(scanned):
            assert own[k] == pytest.approx(scanned[[0, -1]], abs=0.51)
        else:
            assert k not in own or np.ptp(own[k]) < 0.5
