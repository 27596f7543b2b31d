"""Whole frames from the samples, against the same frames in OpenSees."""

import importlib

import pytest

from rebarfit_samples import box_culvert, viaduct_bent
from support import ROOT, absent


@pytest.fixture
def peer(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmark")
    try:
        importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError):
        absent("OpenSees is not installed")
    return importlib.import_module("frames")


def test_a_boxs_pushover_is_within_three_per_cent(peer):
    box = box_culvert(4000, 3000, 500, 600, 2000, outer_bar=22.2, inner_bar=19.1, cover=90, haunch=200)
    ours, theirs, widest_gap = peer.push_misses(peer.cases.loaded_frame(peer.cases.structure_of(box, {})))
    assert ours == pytest.approx(theirs, rel=0.03)
    assert widest_gap < 0.03


@pytest.mark.parametrize("tube_wall", [28, 0])
def test_a_bents_peak_response_is_within_five_per_cent(peer, tube_wall):
    bent = viaduct_bent(tube_wall=tube_wall, pile_length=8000)
    loaded = peer.cases.loaded_frame(peer.cases.structure_of(bent, peer.cases.ON_PILES))
    (ours, _), (theirs, _) = peer.histories(loaded, peer.cases.shaking(7, 1.1, 300))
    # It yields at about 50 mm.
    assert theirs > 100
    assert ours == pytest.approx(theirs, rel=0.05)
