"""The benchmark's models."""

import math
import re
from pathlib import Path

import ifcopenshell
import numpy as np

from rebarfit_geometry import paths
from rebarfit_geometry.arrays import cross, unit
from rebarfit_samples import Bar, Sample, pile_footing, to_ifc
from rebarfit_samples.parts import bent


def viaduct(footing: Path, count: int, target: Path, turn: float = 0.0) -> Path:
    """Copies of a footing in millimetres, 30 m apart. They share only the project and its units.

    Each is turned by `turn` radians more than the last.
    """
    text, file = footing.read_text(), ifcopenshell.open(str(footing))
    shared = {each.id() for each in file.traverse(file.by_type("IfcProject")[0])} | {
        each.id() for each in file.by_type("IfcRepresentationContext")
    }
    head, _, rest = text.partition("DATA;")
    records = re.findall(r"(?m)^#(\d+)(=.*)$", rest)
    own = "".join(f"#{number}{record}\n" for number, record in records if int(number) not in shared)
    parts, step = re.split(r"#(\d+)", own), max(int(number) for number, _ in records) + 3
    with target.open("w") as stream:
        stream.write(
            f"{head}DATA;\n"
            + "".join(f"#{number}{record}\n" for number, record in records if int(number) in shared)
        )
        for k in range(count):
            numbered = (
                part if j % 2 == 0 else f"#{int(part) + k * step * (int(part) not in shared)}"
                for j, part in enumerate(parts)
            )
            copy, last = "".join(numbered), (k + 1) * step
            copy = re.sub(r"\('([\w$]{19})[\w$]{3}'", rf"('\g<1>{k:03d}'", copy)
            stream.write(re.sub(r"IFCLOCALPLACEMENT\(\$,#\d+", f"IFCLOCALPLACEMENT($,#{last}", copy))
            stream.write(f"#{last - 1}=IFCCARTESIANPOINT(({k * 30_000}.,0.,0.));\n")
            stream.write(
                f"#{last - 2}=IFCDIRECTION(({math.cos(k * turn):.15f},{math.sin(k * turn):.15f},0.));\n"
            )
            stream.write(f"#{last}=IFCAXIS2PLACEMENT3D(#{last - 1},$,#{last - 2});\n")
        stream.write("ENDSEC;\nEND-ISO-10303-21;\n")
    return target


def diagonals(count: int) -> str:
    """Two mats of 30 m bars, at 45° to each other in a turned site."""
    long, skew = bent(0, (0, 0, 0), (30_000, 0, 0)), bent(0, (0, 0, 0), (21_000, 21_000, 0))
    bars = [
        Bar("A", 20, long, (0, 100 * k, 0)) if k % 2 else Bar("B", 20, skew, (0, 100 * k, 20))
        for k in range(count)
    ]
    return to_ifc(Sample("diagonals", [], bars), turn_deg=31, origin=(4e7, 1e7, 0))


def spirals(count: int) -> str:
    """Piles that each have a spiral of 3,000 points, under a mat that they can meet."""
    angles = np.linspace(0, 60 * math.tau, 3000)
    coil = paths.polyline(
        np.column_stack([451 * np.cos(angles), 451 * np.sin(angles), np.linspace(-5800, 1600, 3000)])
    )
    sample = pile_footing(2, count // 2, tie_bar=0)
    return to_ifc(
        Sample(
            "spirals",
            sample.members,
            [*sample.bars, *(Bar("S", 12.7, coil, (*pile.at[:2], 0)) for pile in sample.members[1:])],
        )
    )


def heap(count: int) -> str:
    return to_ifc(Sample("heap", [], [Bar("A", 20, bent(60, (0, 0, 400), (0, 0, 0), (3000, 0, 0)))] * count))


def surfaces(count: int) -> str:
    """Hooked bars of different lengths, each only a mesh."""
    shapes = [bent(60, (0, 0, 400), (0, 0, 0), (2000 + k, 0, 0)) for k in range(count)]
    file = ifcopenshell.file.from_string(
        to_ifc(
            Sample("surfaces", [], [Bar("A", 20, shape, (0, 100 * k, 0)) for k, shape in enumerate(shapes)])
        )
    )
    angles = np.arange(12)[:, None] * math.tau / 12
    for bar, shape in zip(file.by_type("IfcReinforcingBar"), shapes, strict=True):
        line = paths.points(shape)
        runs = unit(np.diff(line, axis=0))
        heading = unit(np.vstack([runs[:1], runs]) + np.vstack([runs, runs[-1:]]))
        side = np.array([0.0, 1, 0])
        rings = line[:, None] + 10 * (np.cos(angles) * side + np.sin(angles) * cross(heading, side)[:, None])
        last = 12 * (len(line) - 1)
        quads = [
            (at + k, at + (k + 1) % 12, at + 12 + (k + 1) % 12, at + 12 + k)
            for at in range(0, last, 12)
            for k in range(12)
        ]
        faces = [face for a, b, c, d in quads for face in ((a, b, c), (a, c, d))] + [
            (at, at + k, at + k + 1) for at in (0, last) for k in range(1, 11)
        ]
        points = file.createIfcCartesianPointList3D(rings.reshape(-1, 3).tolist())
        bar.Representation.Representations[0].Items = [
            file.create_entity(
                "IfcTriangulatedFaceSet", Coordinates=points, CoordIndex=(np.array(faces) + 1).tolist()
            )
        ]
    return str(file.to_string())
