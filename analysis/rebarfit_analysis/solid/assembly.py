"""Elastic springs between rigid bodies, and the stiffness that they give."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from rebarfit_geometry.arrays import Array


class Springs(NamedTuple):
    """Each row joins two bodies, its `ends`, with a few springs.

    `levers[row, end, spring]` is how that body's shift and turn stretch the spring.
    """

    ends: Array
    levers: Array
    stiffness: Array

    def matrix(self, bodies: int) -> sparse.bsr_matrix:
        rows, _, each, _ = self.levers.shape
        rooted = np.sqrt(self.stiffness)[:, None, :, None] * self.levers
        strain = sparse.bsr_matrix(
            (rooted.reshape(-1, each, 6), self.ends.ravel(), 2 * np.arange(rows + 1)),
            (each * rows, 6 * bodies),
        )
        return strain.T @ strain

    def own(self, bodies: int) -> Array:
        """By body: its 6 × 6 stiffness if all the others were held still."""
        parts = self.levers.transpose(0, 1, 3, 2) @ (self.stiffness[:, None, :, None] * self.levers)
        count = self.ends.size
        owners = sparse.coo_matrix((np.ones(count), (self.ends.ravel(), np.arange(count))), (bodies, count))
        return np.asarray(owners @ parts.reshape(-1, 36)).reshape(-1, 6, 6)

    def grouped(self, group: Array, carried: Array) -> "Springs":
        """Those between rigid groups of bodies. `carried` is how each body moves with its group."""
        rows = group[self.ends[:, 0]] != group[self.ends[:, 1]]
        ends = self.ends[rows]
        return Springs(group[ends], self.levers[rows] @ carried[ends], self.stiffness[rows])
