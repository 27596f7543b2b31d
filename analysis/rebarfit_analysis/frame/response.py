"""What a run gives: one row for each step, of which the first is the frame under its dead load."""

from typing import NamedTuple

import numpy as np

from rebarfit_geometry.arrays import Array

from .model import Member


class Stop(NamedTuple):
    """No equilibrium was found beyond `at`. The frame moved most near `place`."""

    at: float
    place: Array


class Response(NamedTuple):
    """`at` is the displacement, load factor or time that was asked for, and `force` that of a push.

    `sway` has the x of each watched point, from where it was under the dead load. The other arrays have
    a column for each cut, or each link.
    """

    at: Array
    force: Array
    sway: Array
    stretch: Array
    bend: Array
    axial: Array
    moment: Array
    lean: Array
    stop: Stop | None = None

    def until(self, step: int) -> "Response":
        """Up to and with that step."""
        if step + 1 >= len(self.at):
            return self
        return Response(*(rows[: step + 1] for rows in self[:-1]))  # type: ignore[arg-type]

    def shear(self, member: Member) -> Array:
        """Square to each link, as its concrete feels it."""
        return np.asarray(np.diff(self.moment[:, member.cuts], axis=1) / np.diff(member.stations))

    def side_force(self, member: Member) -> Array:
        """Square to the member as it was built, which is the shear less what the axial force adds."""
        return np.asarray(
            self.shear(member) - self.axial[:, member.cuts][:, :-1] * self.lean[:, member.links]
        )
