"""Size a joint layout from the corner's forces, and fit it between the bars that are there."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rebarfit_geometry import paths, sliding
from rebarfit_geometry.arrays import Array, translation
from rebarfit_geometry.centrelines import Centrelines, Chords
from rebarfit_rules.bar_sizes import JIS_BARS, BarSize

from ..capacity.corner_checks import corner_strength, design_moment
from ..capacity.corner_strength import CornerStrength
from ..edits import Edit, NewBar
from ..findings.inspection import Inspection
from ..progress import Progress
from ..recognise.corner_bars import CornerBars
from ..recognise.corners import Corner
from .barriers import Barriers, bar_barriers
from .corner_layouts import SHAPES, Core, Planes
from .proposal import Proposal, Remedy
from .scene import Scene


@dataclass(frozen=True)
class Design:
    """The new bars in the corner's frame, and the corner's bars with them in place of the old."""

    marks: list[str]
    lines: Centrelines
    size: BarSize
    sets: int
    bars: CornerBars


def design(scene: Scene, bars: CornerBars, layout: str) -> Design | None:
    strength, corner = corner_strength(scene.structure, bars), bars.corner
    needed = strength.needed_diagonal_force(design_moment(strength))
    reach = np.array([corner.wall + corner.slab + 2500] * 2)
    others = scene.others(*corner.box(*reach), without=bars.ids[bars.joint]).moved(
        np.linalg.inv(corner.to_world())
    )
    others = others[np.flatnonzero((np.minimum(others.start, others.end)[:, :2] < reach).all(axis=1))]
    for size, planes, sets in _options(strength, layout, needed):
        found = _fitted(scene, bars, others, planes, size.diameter / 2, sets)
        if found is not None:
            lines = Centrelines.of([path for _, path in found], [size.diameter / 2] * len(found))
            return Design([name for name, _ in found], lines, size, sets, bars.replaced(bars.joint, lines))
    return None


def _options(strength: CornerStrength, layout: str, needed: float) -> Iterator[tuple[BarSize, Planes, int]]:
    """The lightest first, of those that leave room to pour; then any that might fit."""
    bars, found = strength.bars, []
    largest = (
        2
        * bars.lines.radius[
            np.concatenate([bars.outer(0).bars, bars.inner(0).bars, bars.inner(1).bars])
        ].max()
    )
    # A hairpin's legs run beside the main bars and must clear them. A link should reach them.
    insets = (1.0, 1.8, 0.0) if layout == "u-bars" else (0.0, 1.0, 1.8)
    for size in (each for each in JIS_BARS if 9 < each.diameter <= max(largest + 0.5, 13)):
        for rank, inset in enumerate(insets):
            planes = SHAPES[layout](_core(strength, size.diameter, inset))
            if planes is None:
                continue
            one = Centrelines.of(
                [path for plane in planes for _, path in plane], [size.diameter / 2] * sum(map(len, planes))
            )
            force = replace(strength, bars=bars.replaced(bars.joint, one)).diagonal_force
            least = math.ceil(needed / force) if force else 10**6
            for widest in (300, 600):
                sets = max(least, math.ceil(bars.corner.length / widest))
                pitch = bars.corner.length / sets
                if pitch >= 3 * size.diameter:
                    found.append(((widest, pitch < 200, rank, sets * size.area), size, planes, sets))
    for _, size, planes, sets in sorted(found, key=lambda each: each[0]):
        yield size, planes, sets


def _core(strength: CornerStrength, diameter: float, inset: float) -> Core:
    """At an inset of 0 the core is level with the main bars, and at 1 a clear spacing inside them."""
    bars, limits, corner = strength.bars, strength.limits, strength.bars.corner
    main = float(
        bars.lines.radius[np.concatenate([bars.outer(0).bars, bars.inner(0).bars, bars.inner(1).bars])].max()
    )
    clear = limits.clear_spacing(max(diameter, 2 * main))["spacing_mm"]
    step = (main + diameter / 2 + clear + 1) * inset
    sizes = np.array([corner.wall, corner.slab])
    low = np.array([bars.outer(1).offsets.max(), bars.outer(0).offsets.max()])
    high = np.array([bars.inner(1).offsets.min(), bars.inner(0).offsets.min()])
    anchored = sizes + limits.anchorage(diameter, strength.fy, 2.5 * diameter)["length_mm"]
    throat = sizes + np.array(corner.haunch) / 2 - (sizes - high).max() / math.sqrt(2)
    bend = limits.bend_radius(diameter, strength.fy) + diameter / 2
    own_clear = limits.clear_spacing(diameter)["spacing_mm"] + 1
    return Core(
        low + step,
        high - step,
        diameter,
        bend,
        own_clear,
        np.minimum(np.ceil(anchored / 10) * 10, np.array(corner.extent) - low - step),
        None if len(bars.haunch) else throat,
    )


def _fitted(
    scene: Scene, bars: CornerBars, others: Chords, planes: Planes, radius: float, sets: int
) -> list[tuple[str, Array]] | None:
    """Each plane of the layout `sets` times, as evenly along the corner as the gaps allow."""
    along, length = np.array([0.0, 0.0, 1.0]), bars.corner.length
    low, high = (ends[bars.outer(0).bars, 2] for ends in bars.lines.boxes)
    cover = (
        max(
            min(float(low.min()), length - float(high.max()), 100.0),
            float(scene.limits.cover(np.array([radius]))[0]),
        )
        + radius
    )
    targets, pitch = (
        (np.arange(sets) + 0.5) * length / sets,
        2 * radius + scene.limits.clear_spacing(2 * radius)["spacing_mm"],
    )
    found: list[tuple[str, Array]] = []
    for plane in planes:
        own = Chords.join([Chords.of_path(path, radius) for _, path in plane])
        if (np.maximum(own.start, own.end)[:, :2] > np.array(bars.corner.extent) - cover).any():
            return None
        barriers = Barriers.join(
            [
                bar_barriers(scene, own, others[slice_], along)
                for slice_ in np.array_split(np.arange(len(others)), len(others) // 20_000 + 1)
            ]
        )
        places = np.arange(math.ceil(cover), length - cover, 1.0)
        places = places[barriers.free(places)]
        reach = max(1.5 * length / sets, 300)
        options = [
            places[np.searchsorted(places, at - reach) : np.searchsorted(places, at + reach)]
            for at in targets
        ]
        picks = sliding.cheapest_row(
            options, [(own - at) ** 2 for own, at in zip(options, targets, strict=True)], np.full(sets, pitch)
        )
        if picks is None:
            return None
        targets = np.array([own[pick] for own, pick in zip(options, picks, strict=True)])
        own = replace(own, bar=np.full(len(own), len(scene.model)))
        others = Chords.join([others, *(own.moved(translation(along * at)) for at in targets)])
        found += [
            (name, paths.moved(path, translation(along * at))) for at in targets for name, path in plane
        ]
    return found


def has_layout(scene: Scene, bars: CornerBars, layout: str) -> bool:
    return any(scene.model.detail(bar).startswith(f"corner {layout}") for bar in bars.ids[bars.joint])


def propose_corners(inspection: Inspection, progress: Progress, layout: str) -> Proposal:
    corners, proposal, scene = inspection.structure.joints.corners, Proposal(), Scene(inspection)
    marks: dict[tuple[str, int, int], str] = {}
    for count, corner in enumerate(corners):
        progress("Detailing corners", count / len(corners))
        proposal.extend(_corner(scene, corner, layout, marks))
    return proposal


def _corner(scene: Scene, corner: Corner, layout: str, marks: dict[tuple[str, int, int], str]) -> Proposal:
    bars = CornerBars.of(scene.model, corner)
    if cause := bars.unidentified if len(bars.ids) else "it holds no bars":
        return Proposal(remedies=[Remedy(corner.name, "none", f"Left as it is: {cause}.")])
    if has_layout(scene, bars, layout):
        return Proposal()
    made = design(scene, bars, layout)
    if made is None:
        return Proposal(
            remedies=[
                Remedy(
                    corner.name,
                    "none",
                    (
                        f"Left as it is: no size of the {layout} layout has lawful "
                        "bends and fits between its bars."
                    ),
                )
            ]
        )
    group, like = f"corner {corner.name}", int(bars.ids[bars.outer(0).bars[0]])
    reason = (
        f"{made.sets} sets of D{made.size.number} hold the joint's opening force without the "
        "concrete's tension. The shapes are rebarfit's own design."
    )
    edits = [
        Edit("remove", bar, layout, f"The {layout} layout replaces this joint bar.", group)
        for bar in bars.ids[bars.joint].tolist()
    ]
    scene.hidden[bars.ids[bars.joint]] = True
    for k, name in enumerate(made.marks):
        key = (name, made.size.number, round(made.lines.length[k]))
        mark = marks.setdefault(key, f"J{name}-{sum(each[0] == name for each in marks) + 1}")
        path, radius = paths.moved(made.lines.path(k), corner.to_world()), made.size.diameter / 2
        edits.append(
            Edit(
                "add",
                like,
                layout,
                reason,
                group,
                path=path,
                new=NewBar(radius, mark, corner.member, f"corner {layout}: {corner.name}"),
            )
        )
        scene.add(path, radius)
    prescribed = scene.limits.config.corners.prescribed
    deviation = (
        f"The owner's standard prescribes the {prescribed} layout (corners.prescribed), not {layout}."
        * (layout != prescribed)
    )
    return Proposal(edits, [Remedy(corner.name, layout, reason, group, deviation)])
