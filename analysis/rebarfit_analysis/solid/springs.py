"""The concrete's springs, and the forces that they put on the cells in one step.

Faces are kept in blocks, with each quantity of a block in a row, so that the processor works on
eight faces at once. That is also why the loops below are short, and have no branches.
"""

import numpy as np
from numba import float32, njit

from rebarfit_geometry.arrays import Array

from .faces import POINTS, Faces
from .law import FIRST_LOSS, KNEE_SHARE, KNEE_WIDTH, LAST_WIDTH, SNAP, Constants, Law, cohesion, tension
from .problem import Concrete

WIDTH = 64
_ROW, _VECTOR, _BY_POINT = (WIDTH,), (3, WIDTH), (POINTS, WIDTH)
BLOCK = np.dtype(
    [
        ("first", "u4", _ROW),
        ("second", "u4", _ROW),
        *((name, "f4", _VECTOR) for name in ("normal", "along", "first_arm", "second_arm")),
        # Of one point. It cracks when it has opened by `stretch`, and is crushed when closed by `crushing`.
        *(
            (name, "f4", _ROW)
            for name in ("stiffness", "stretch", "cohesion", "crushing", "area", "per_slip")
        ),
        ("y", "f4", _BY_POINT),
        ("z", "f4", _BY_POINT),
        # The state: opening and its greatest value, shear forces, and all slip so far.
        *((name, "f4", _BY_POINT) for name in ("opening", "widest", "shear_y", "shear_z", "slid")),
    ]
)
# Room to work on one block: the two bodies' motions, then the face's own, then its forces.
BENCH = np.dtype(
    [*((name, "f4", (6, WIDTH)) for name in ("first", "second", "motion", "force")), ("energy", "f4", _ROW)]
)
_UNBREAKABLE = 1e6
_ZERO, _ONE, _TINY = float32(0), float32(1), float32(1e-12)
_KEPT, _SNAP = float32(1 - FIRST_LOSS), float32(FIRST_LOSS / SNAP)
_STEEP = float32((1 - KNEE_SHARE) / KNEE_WIDTH)
_GENTLE, _LAST = float32(KNEE_SHARE / (LAST_WIDTH - KNEE_WIDTH)), float32(LAST_WIDTH)


def blocks_of(faces: Faces, centres: Array, glued: Array, concrete: Concrete, constants: Constants) -> Array:
    """`glued` marks the faces of plates, which never break. The last block is filled with idle faces."""
    count, area, toughness = -(-len(faces) // WIDTH), faces.area / POINTS, np.where(glued, _UNBREAKABLE, 1.0)
    stretch = toughness * tension(concrete, constants) * faces.length / concrete.ec
    columns = {
        "first": faces.ends[:, 0],
        "second": faces.ends[:, 1],
        "normal": faces.axes[:, 0],
        "along": faces.axes[:, 1],
        "first_arm": faces.centre - centres[faces.ends[:, 0]],
        "second_arm": faces.centre - centres[faces.ends[:, 1]],
        "stiffness": concrete.ec * area / faces.length,
        "stretch": stretch,
        "cohesion": toughness * area * cohesion(concrete, constants),
        "crushing": toughness * constants.crushing * concrete.fc * faces.length / concrete.ec,
        "area": area,
        "per_slip": 1 / (constants.last_slip.of(concrete) * faces.length),
        "y": faces.points[:, :, 0],
        "z": faces.points[:, :, 1],
        "widest": np.repeat(stretch[:, None], POINTS, axis=1),
    }
    blocks = np.zeros(count, BLOCK)
    for name, values in columns.items():
        filler = 1 if name in ("stiffness", "stretch", "widest") else 0
        padded = np.full((count * WIDTH, *values.shape[1:]), filler, dtype=values.dtype)
        padded[: len(faces)] = values
        blocks[name] = np.moveaxis(padded.reshape(count, WIDTH, *values.shape[1:]), 1, -1)
    return blocks


def by_face(blocks: Array, name: str, count: int) -> Array:
    """One quantity of each point, with a row to a face."""
    return np.asarray(np.moveaxis(blocks[name], -1, 1).reshape(-1, POINTS)[:count])


@njit(inline="always")
def _cross(a: tuple[float, ...], b: tuple[float, ...]) -> tuple[float, ...]:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@njit(inline="always")
def _dot(a: tuple[float, ...], b: tuple[float, ...]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@njit(inline="always")
def _at(rows: Array, start: int, i: int) -> tuple[float, ...]:
    return rows[start, i], rows[start + 1, i], rows[start + 2, i]


@njit(cache=True, fastmath=True, error_model="numpy")
def _relative_motion(block: Array, bench: Array) -> None:
    for i in range(WIDTH):
        turn_1, turn_2 = _at(bench["first"], 3, i), _at(bench["second"], 3, i)
        swing_1, swing_2 = (
            _cross(turn_1, _at(block["first_arm"], 0, i)),
            _cross(turn_2, _at(block["second_arm"], 0, i)),
        )
        shift = (
            bench["second"][0, i] + swing_2[0] - bench["first"][0, i] - swing_1[0],
            bench["second"][1, i] + swing_2[1] - bench["first"][1, i] - swing_1[1],
            bench["second"][2, i] + swing_2[2] - bench["first"][2, i] - swing_1[2],
        )
        turn = (turn_2[0] - turn_1[0], turn_2[1] - turn_1[1], turn_2[2] - turn_1[2])
        normal, along = _at(block["normal"], 0, i), _at(block["along"], 0, i)
        across = _cross(normal, along)
        motion = bench["motion"]
        motion[0, i], motion[1, i], motion[2, i] = (
            _dot(shift, normal),
            _dot(shift, along),
            _dot(shift, across),
        )
        motion[3, i], motion[4, i], motion[5, i] = _dot(turn, normal), _dot(turn, along), _dot(turn, across)
        for k in range(6):
            bench["force"][k, i] = _ZERO


@njit(inline="always")
def _point(block: Array, bench: Array, law: Law, p: int) -> None:
    """The law of one of the points, on each face of a block."""
    motion, force = bench["motion"], bench["force"]
    for i in range(WIDTH):
        y, z, stiffness, stretch = (
            block["y"][p, i],
            block["z"][p, i],
            block["stiffness"][i],
            block["stretch"][i],
        )
        opening = block["opening"][p, i] + motion[0, i] + motion[4, i] * z - motion[5, i] * y
        unslid = max(_ONE - block["slid"][p, i] * block["per_slip"][i], _ZERO)
        opening = max(
            opening, -block["crushing"][i] * (law.worn_crushing + (_ONE - law.worn_crushing) * unslid)
        )
        widest = max(block["widest"][p, i], opening)
        crack = widest - stretch
        width = crack * law.per_softening_width
        fading = max(max(_ONE - _STEEP * width, _GENTLE * (_LAST - width)), _ZERO)
        # A crack unloads straight toward the origin, and is whole again in compression.
        left = max(stretch - _SNAP * crack, _KEPT * fading * stretch) * unslid
        intact = left / widest
        normal = stiffness * opening * (intact if opening > _ZERO else _ONE)

        shear_y = block["shear_y"][p, i] + stiffness * (motion[1, i] - motion[3, i] * z)
        shear_z = block["shear_z"][p, i] + stiffness * (motion[2, i] + motion[3, i] * y)
        shear = np.sqrt(shear_y * shear_y + shear_z * shear_z + _TINY)
        interlock = law.interlock * block["area"][i] * unslid / (_ONE + crack * law.per_interlock_width)
        grip = max(block["cohesion"][i] * intact, min(interlock, block["cohesion"][i]))
        friction = law.worn_friction + (law.friction - law.worn_friction) * intact
        strength = max(grip + friction * min(-normal, law.friction_limit * block["area"][i]), _ZERO)
        share, compliance = min(strength / shear, _ONE), _ONE / stiffness
        shear_y, shear_z = share * shear_y, share * shear_z

        block["opening"][p, i], block["widest"][p, i] = opening, widest
        block["shear_y"][p, i], block["shear_z"][p, i] = shear_y, shear_z
        block["slid"][p, i] += (_ONE - share) * shear * compliance
        force[0, i] += normal
        force[1, i] += shear_y
        force[2, i] += shear_z
        force[3, i] += y * shear_z - z * shear_y
        force[4, i] += z * normal
        force[5, i] -= y * normal
        bench["energy"][i] += normal * opening + (shear_y * shear_y + shear_z * shear_z) * compliance


@njit(cache=True, fastmath=True, error_model="numpy")
def _points(block: Array, bench: Array, law: Law) -> None:
    _point(block, bench, law, 0)
    _point(block, bench, law, 1)
    _point(block, bench, law, 2)


@njit(inline="always")
def _in_world(
    own: tuple[float, ...], a: tuple[float, ...], b: tuple[float, ...], c: tuple[float, ...]
) -> tuple[float, ...]:
    return _dot(own, (a[0], b[0], c[0])), _dot(own, (a[1], b[1], c[1])), _dot(own, (a[2], b[2], c[2]))


@njit(cache=True, fastmath=True, error_model="numpy")
def _forces_on_bodies(block: Array, bench: Array) -> None:
    for i in range(WIDTH):
        normal, along = _at(block["normal"], 0, i), _at(block["along"], 0, i)
        across = _cross(normal, along)
        force = _in_world(_at(bench["force"], 0, i), normal, along, across)
        moment = _in_world(_at(bench["force"], 3, i), normal, along, across)
        lever_1, lever_2 = (
            _cross(_at(block["first_arm"], 0, i), force),
            _cross(_at(block["second_arm"], 0, i), force),
        )
        first, second = bench["first"], bench["second"]
        first[0, i], first[1, i], first[2, i] = force
        second[0, i], second[1, i], second[2, i] = -force[0], -force[1], -force[2]
        first[3, i], first[4, i], first[5, i] = (
            moment[0] + lever_1[0],
            moment[1] + lever_1[1],
            moment[2] + lever_1[2],
        )
        second[3, i], second[4, i], second[5, i] = (
            -moment[0] - lever_2[0],
            -moment[1] - lever_2[1],
            -moment[2] - lever_2[2],
        )


@njit(cache=True, fastmath=True, error_model="numpy")
def spring_forces(blocks: Array, benches: Array, law: Law, velocity: Array, force: Array) -> float:
    """Move the springs by one step of `velocity`, add to `force`, and return the energy that they hold."""
    bench = benches[0]
    for i in range(WIDTH):
        bench["energy"][i] = _ZERO
    for number in range(len(blocks)):
        block = blocks[number]
        for i in range(WIDTH):
            first, second = block["first"][i], block["second"][i]
            for k in range(6):
                bench["first"][k, i], bench["second"][k, i] = velocity[first, k], velocity[second, k]
        _relative_motion(block, bench)
        _points(block, bench, law)
        _forces_on_bodies(block, bench)
        for i in range(WIDTH):
            first, second = block["first"][i], block["second"][i]
            for k in range(6):
                force[first, k] += bench["first"][k, i]
                force[second, k] += bench["second"][k, i]
    energy = 0.0
    for i in range(WIDTH):
        energy += bench["energy"][i]
    return energy / 2
