"""From a problem to its load curve: choose the cells, then drive the plates until the run can be judged."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from rebarfit_geometry.arrays import Array, norm

from .body import Body
from .judging import SMOOTHED, Judgement, carried, judge
from .law import Constants
from .mesh import Mesh
from .pilot import Pilot
from .plates import Rig
from .problem import MOST_CELLS, Plate, Problem, Refusal
from .reinforcement import Reinforcement
from .springs import crack_widths, work_done
from .stepping import Sample, Stepper

# With no size given: this many cells through the depth, but no more than this in all.
_THROUGH_DEPTH, _MOST_USUAL_CELLS = 6, 20_000
_SAMPLE_STEPS = 20
# The travel grows in each step by a share: `_CALM` over the ratio of kinetic to strain energy, within limits.
_CALM, _SLOWEST, _FASTEST = 2e-6, 0.0002, 0.005
# Once the load is down to this share of its peak, the travel grows at least this fast.
_COLLAPSED, _COLLAPSING = 0.6, 0.002
# A run that does not settle is made again this much more slowly.
_SLOWER = (1.0, 0.2)
# If no bar has this share of its strength at a peak, that may be only the first crack. The travel then
# goes on to this many times as far, so that the bars can take up the load.
_IDLE, _TAKING_UP = 0.4, 5
# Rotations are taken as small, so the travel ends at this share of the distance to the supports.
_FURTHEST = 0.08
_MOST_STEPS = 400_000
# Takes the load in N, and a guess at the share that is done. It may raise to stop the run.
Watcher = Callable[[float, float], None]


@dataclass(frozen=True)
class State:
    """By body, its shift and turn; by face, its crack width and the work done on it; by link, its stress."""

    motion: Array
    widths: Array
    work: Array
    stresses: Array


@dataclass(frozen=True)
class Run:
    seed: int
    mesh: Mesh
    bars: Reinforcement
    samples: list[Sample]
    judgement: Judgement
    at_greatest: State
    at_end: State
    # The load in N at which a bar first yielded, if one did by the greatest load.
    first_yield: float | None
    # The widest crack at each sample, and the state at each marked load that was reached.
    widest: list[float]
    at_marks: list[State]
    # At the end: by link, the work of its yielding; and that of bars that pull out.
    yielding: Array
    pulling_out: float

    @property
    def steps(self) -> int:
        return len(self.samples) * _SAMPLE_STEPS


@dataclass(frozen=True)
class Study:
    """What all runs of one problem share. `size` is that of the finest cells, in mm."""

    problem: Problem
    body: Body
    rig: Rig
    pilot: Pilot
    size: float
    constants: Constants = field(default_factory=Constants)
    # Below 1, the plates are driven more slowly than usual.
    pace: float = 1.0

    @staticmethod
    def of(problem: Problem, size: float | None = None, guide: Sequence[Plate] = ()) -> "Study":
        """Raises `Refusal` before any long work. The cells are graded for the plates of `guide`, if given."""
        body = Body.of(problem.solids, problem.cut, problem.voids)
        rig = Rig.of(body, problem.plates)
        pilot = Pilot.of(body, Rig.of(body, guide) if guide else rig, problem.concrete)
        size = size or pilot.size_for(body.depth_along(rig.main_way) / _THROUGH_DEPTH, _MOST_USUAL_CELLS)
        if (count := pilot.grading(size).cell_count(body, size)) > MOST_CELLS:
            least = math.ceil(size * (count / MOST_CELLS) ** (1 / 3))
            raise Refusal("too_many_cells", size=size, count=round(count), most=MOST_CELLS, least=least)
        return Study(problem, body, rig, pilot, size)

    @property
    def depth(self) -> float:
        """The body's mean extent along the greatest force."""
        return self.body.depth_along(self.rig.main_way)

    def run(self, seed: int = 0, watcher: Watcher | None = None, marks: Sequence[float] = ()) -> Run:
        """`marks` are rising loads in N at which to keep the state."""
        grading = self.pilot.grading(self.size)
        mesh = Mesh.of(self.body, self.rig, self.size, grading, seed)
        bars = Reinforcement.of(
            self.problem, mesh.cells, lambda points: self.size * grading.at(points), self.constants, self.rig
        )
        for pace in _SLOWER:
            run = self._driven(seed, mesh, bars, pace, watcher, marks)
            if run.judgement.ending != "unsettled":
                break
        return run

    def _driven(
        self,
        seed: int,
        mesh: Mesh,
        bars: Reinforcement,
        pace: float,
        watcher: Watcher | None,
        marks: Sequence[float],
    ) -> Run:
        stepper = Stepper(mesh, bars, self.problem.concrete, self.constants)
        furthest = _FURTHEST * _span(self.rig)
        start = min(self.pilot.cracking, furthest / 10)
        samples, growth, greatest, first_yield = list[Sample](), _FASTEST, -math.inf, None
        widest, at_marks = list[float](), list[State]()
        # A sliver can gape where a cell has only turned.
        is_sound = mesh.faces.area > 0.1 * mesh.faces.length**2
        while True:
            rate = self.pace * pace * growth * max(stepper.travel, start)
            sample = stepper.advance(_SAMPLE_STEPS, rate)
            samples.append(sample)
            load, steps = float(carried(samples[-SMOOTHED:])[-1]), len(samples) * _SAMPLE_STEPS
            state = _state(stepper, bars)
            widest.append(float(state.widths[is_sound].max(initial=0)))
            at_marks += [state for mark in marks[len(at_marks) :] if sample.load >= mark]
            if load > greatest or len(samples) == 1:
                greatest, at_greatest = load, state
                are_bars_idle = len(bars.fy) and (state.stresses < _IDLE * bars.fy).all()
                least_travel = max(start / 2, _TAKING_UP * sample.travel * are_bars_idle)
            if first_yield is None and (np.abs(stepper.links["axial"]) >= 0.999 * bars.area * bars.fy).any():
                first_yield = (len(samples), greatest)
            growth = _growth(growth, sample, load < _COLLAPSED * greatest)
            is_at_limit = sample.travel > furthest or steps >= _MOST_STEPS
            if watcher:
                watcher(load, math.log1p(sample.travel / start) / math.log1p(furthest / start))
            if sample.travel < least_travel and not is_at_limit:
                continue
            if judgement := judge(
                samples, float(stepper.links["strength"] @ stepper.links["yielded"]), is_at_limit
            ):
                yielded = first_yield[1] if first_yield and first_yield[0] <= judgement.greatest + 1 else None
                states = (at_greatest, state, yielded, widest, at_marks)
                return Run(seed, mesh, bars, samples, judgement, *states, *_lost_in_bars(stepper, bars))


def _growth(last: float, sample: Sample, has_collapsed: bool) -> float:
    """A failure needs time to run, or the load overshoots. So the travel slows while cells are moving."""
    calm = _CALM * sample.strain / max(sample.kinetic, 1e-30)
    # It changes gently, or it would swing from one limit to the other.
    return min(max(last**0.6 * calm**0.4, _COLLAPSING if has_collapsed else _SLOWEST), _FASTEST)


def _state(stepper: Stepper, bars: Reinforcement) -> State:
    widths, work = stepper.by_face(crack_widths), stepper.by_face(work_done)
    return State(stepper.bodies.motion.copy(), widths, work, stepper.links["axial"] / bars.area)


def _lost_in_bars(stepper: Stepper, bars: Reinforcement) -> tuple[Array, float]:
    links, nodes = stepper.links, stepper.nodes
    owner = np.zeros(len(nodes), dtype=np.int64)
    owner[links["first"]] = owner[links["second"]] = bars.bar
    # Bond is spent after 1 mm of slip. Nodes beside a wide crack slip too, so a bar's end must show it.
    is_end = np.bincount(np.append(links["first"], links["second"]), minlength=len(nodes)) == 1
    is_loose = np.isin(owner, owner[is_end & (nodes["furthest"] > 1)])
    return links["strength"] * links["yielded"], float((nodes["bond"] * nodes["furthest"])[is_loose].sum())


def _span(rig: Rig) -> float:
    """From the driven plates to the furthest support."""
    driven, held = rig.centres[rig.load.any(axis=1)], rig.centres[[len(each) > 0 for each in rig.held]]
    width = np.ptp(np.vstack(rig.contacts), axis=(0, 1)).max()
    return float(norm(driven[:, None] - held[None]).max(initial=width / 4))
