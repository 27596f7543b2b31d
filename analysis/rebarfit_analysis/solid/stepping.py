"""Dynamic relaxation: the bodies get masses that make a time step of 1 stable, and are driven slowly."""

from typing import NamedTuple

import numpy as np
from numba import float32, njit

from rebarfit_geometry.arrays import Array

from .bar_forces import link_forces, slip_nodes
from .law import Constants, Law
from .mesh import Mesh
from .problem import Concrete
from .reinforcement import Reinforcement
from .springs import BENCH, blocks_of, spring_forces

# Each step takes this share off a body's velocity less its drift, which is its mean over about
# 1 / `_MEMORY` steps. So vibration dies, but steady motion meets no drag that would pass for strength.
_DAMPING, _MEMORY = float32(0.03), float32(0.01)
_MOST_GROWTH = 1.002


class Sample(NamedTuple):
    """Means over a run of steps. `imbalance` is the force that load and reactions leave over, in N."""

    travel: float
    load: float
    reaction: float
    imbalance: Array
    kinetic: float
    strain: float


class Stepper:
    """The state of one run. The plates are driven together, so that their forces keep their proportion."""

    def __init__(self, mesh: Mesh, bars: Reinforcement, concrete: Concrete, constants: Constants) -> None:
        self.mesh, self.law, self.travel, self.rate = mesh, Law.of(concrete, constants), 0.0, 0.0
        self.blocks = blocks_of(mesh.faces, mesh.centres, mesh.glued, concrete, constants)
        self.nodes, self.links, count = bars.nodes.copy(), bars.links.copy(), len(mesh.centres)
        # A step is stable with a quarter of the stiffness as mass. A face joins two freedoms, a link four.
        mass = 1.05 * (mesh.own_stiffness(concrete.ec) / 2 + bars.stiffness_on(count))
        mass += np.einsum("baa,ac->bac", mass, 1e-4 * np.eye(6)) + 1e-6 * np.eye(6)
        per_mass = np.linalg.inv(mass)
        pairs = np.column_stack([self.links["first_cell"], self.links["second_cell"]])
        for number, rows in enumerate(mesh.held(pairs), len(mesh.cells)):
            own = per_mass[number] @ rows.T
            per_mass[number] -= own @ np.linalg.pinv(rows @ own, hermitian=True) @ own.T
        self.mass, self.per_mass = mass.astype(np.float32), per_mass.astype(np.float32)
        self.velocity, self.drift = np.zeros((count, 6), np.float32), np.zeros((count, 6), np.float32)
        self.motion = np.zeros((count, 6))

    def advance(self, steps: int, rate: float) -> Sample:
        """Take some steps, while the plates' travel in a step changes evenly to `rate`."""
        rig, rates = self.mesh.rig, np.linspace(self.rate, rate, steps + 1)[1:]
        on_plates, moved = np.zeros_like(rig.load), np.zeros_like(self.velocity)
        state = (self.blocks, self.links, self.nodes, self.per_mass, self.velocity, self.drift, moved)
        strain = _steps(*state, self.law, rig.load, rates, on_plates) / steps
        self.motion += moved
        self.travel, self.rate = self.travel + float(rates.sum()), rate
        on_plates /= steps
        load = -float((on_plates * rig.load)[:, :3].sum() / (rig.load[:, :3] ** 2).sum())
        left_over, resultant = on_plates[:, :3].sum(axis=0), rig.load[:, :3].sum(axis=0)
        # What the supports take, on the scale of the load. Forces that cancel leave them nothing to show.
        is_shown = np.linalg.norm(resultant) > 0.1
        reaction = load + float(left_over @ resultant / (resultant @ resultant)) if is_shown else load
        return Sample(self.travel, load, reaction, left_over, self.inertia(self.velocity) / 2, strain)

    def inertia(self, motion: Array) -> float:
        """The masses times the squares of a motion."""
        return float(_weighed(self.mass, motion.astype(np.float32, copy=False)))


@njit(cache=True, fastmath=True, nogil=True)
def _weighed(mass: Array, motion: Array) -> float:
    total = 0.0
    for body in range(len(motion)):
        for row in range(6):
            for column in range(6):
                total += motion[body, row] * mass[body, row, column] * motion[body, column]
    return total


@njit(cache=True, fastmath=True, error_model="numpy")
def _accelerate(
    per_mass: Array, force: Array, velocity: Array, drift: Array, moved: Array, growth: float
) -> None:
    for body in range(len(force)):
        own = force[body, 0], force[body, 1], force[body, 2], force[body, 3], force[body, 4], force[body, 5]
        for row in range(6):
            speed = velocity[body, row]
            moved[body, row] += speed
            lag = speed - drift[body, row]
            drift[body, row] = growth * (drift[body, row] + _MEMORY * lag)
            speed -= _DAMPING * lag
            for column in range(6):
                speed += per_mass[body, row, column] * own[column]
            velocity[body, row], force[body, row] = speed, 0


@njit(cache=True, error_model="numpy")
def _drive(per_mass: Array, velocity: Array, load: Array, rate: float) -> None:
    """Add as much of the load as makes the plates travel at the rate."""
    now, response, first = 0.0, 0.0, len(velocity) - len(load)
    for plate in range(len(load)):
        for row in range(6):
            now += load[plate, row] * velocity[first + plate, row]
            for column in range(6):
                response += load[plate, row] * per_mass[first + plate, row, column] * load[plate, column]
    for plate in range(len(load)):
        for row in range(6):
            for column in range(6):
                velocity[first + plate, row] += (
                    (rate - now) / response * per_mass[first + plate, row, column] * load[plate, column]
                )


@njit(cache=True, nogil=True)
def _steps(
    blocks: Array,
    links: Array,
    nodes: Array,
    per_mass: Array,
    velocity: Array,
    drift: Array,
    moved: Array,
    law: Law,
    load: Array,
    rates: Array,
    on_plates: Array,
) -> float:
    """Returns the strain energy, and adds the forces to `on_plates`, both summed over the steps."""
    force, benches, energy = np.zeros_like(velocity), np.zeros(1, BENCH), 0.0
    # The drift keeps up as the rate grows, or its lag would act as mass.
    growth = float32(min(rates[-1] / rates[-2], _MOST_GROWTH))
    for rate in rates:
        energy += spring_forces(blocks, benches, law, velocity, force) + link_forces(
            links, nodes, velocity, force
        )
        for plate in range(len(load)):
            for row in range(6):
                on_plates[plate, row] += force[len(force) - len(load) + plate, row]
        slip_nodes(nodes, _DAMPING, _MEMORY)
        _accelerate(per_mass, force, velocity, drift, moved, growth)
        _drive(per_mass, velocity, load, rate)
    return energy
