"""Small structures whose strength can be worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import trimesh

from rebarfit_geometry.solids import Solid
from rebarfit_samples import Bar, Member, Sample
from rebarfit_samples.parts import bent, rectangle
from support import ring, straight

# Coarse cells and one seed, so that a run takes under a second.
QUICK = {"cell_mm": 110, "seeds": 1}
STEEL = {"materials": {"fc_mpa": 30, "fy_mpa": 400}}


def box(low, high):
    return Solid(np.array(trimesh.creation.box(bounds=[low, high]).triangles))


def yield_kn(count, diameter):
    return count * math.pi / 4 * diameter**2 * 0.4


def two_pile_cap(bottom=6, name="Cap", pile_bar=16, top_bar=25):
    """2,800 × 700 × 600, on piles 2,000 apart, under a column 400 square."""
    members = [
        Member("IfcFooting", name, (0, 0, 0), 600, rectangle(1400, 350)),
        Member("IfcColumn", "Column", (0, 0, 600), 1500, rectangle(200, 200)),
        *(Member("IfcPile", f"P{k}", (x, 0, -2000), 2050, radius=200) for k, x in ((1, -1000), (2, 1000))),
    ]
    tie = bent(60, (-1340, 0, 350), (-1340, 0, 0), (1340, 0, 0), (1340, 0, 350))
    bars = [Bar("B", 16, tie, (0, y, 80)) for y in (-35, 35, -110, 110, -260, 260)[:bottom]]
    bars += [straight((-1340, y, 540), (1340, y, 540), top_bar, "T") for y in (-270, -90, 90, 270)]
    bars += [bar for x in (-1000, 1000) for bar in ring(6, 125, -1900, 510, (x, 0), pile_bar)]
    foot = bent(75, (300, 0, 0), (0, 0, 0), (0, 0, 1900))
    bars += [Bar("C", 25, foot, (x, y + x / 5, 115)) for x in (-140, 0, 140) for y in (-120, 120)]
    return Sample("cap", members, bars)


def without(sample, unwanted):
    return replace(sample, bars=[bar for bar in sample.bars if not unwanted(bar)])
