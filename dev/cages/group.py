"""The symmetries of a formula within one cell."""

import itertools
from dataclasses import dataclass

import numpy as np
from formula import Array, Formula, grid, norm, wrap

SHIFTS = 8  # MOTION_SHIFTS
SAME = 1e-7  # in cells: points this close are one

Motion = tuple[tuple[int, ...], tuple[int, ...], int]  # as Motion: axes, shifts and side


def point_key(p: Array) -> Array:
    """Integers that equal points share. The odd shift keeps simple fractions away from ties."""
    return np.floor(p * 1e6 + 0.4567).astype(int)


def matrix_of(axes: tuple[int, ...]) -> Array:
    return np.sign(axes)[:, None] * np.eye(3)[np.abs(axes) - 1]


def compose(a: Motion, b: Motion) -> Motion:
    matrix = matrix_of(a[0]).astype(int)
    return tuple(matrix @ b[0]), tuple((matrix @ b[1] + a[1]) % SHIFTS), a[2] * b[2]


@dataclass
class Group:
    motions: list[Motion]  # the identity first
    matrices: Array
    shifts: Array
    sides: Array  # -1 where the formula changes its sign

    @property
    def turns(self) -> Array:
        """-1 where a motion turns clockwise into anticlockwise, as seen from the positive side."""
        return np.sign(np.linalg.det(self.matrices)) * self.sides

    def images(self, p: Array) -> Array:
        """The points under each motion, along a new first axis."""
        moved = p.reshape(-1, 3) @ self.matrices.transpose(0, 2, 1) + self.shifts[:, None]
        return moved.reshape((len(moved),) + p.shape)

    def fixed_by(self, p: Array) -> Array:
        """How many motions fix each point in the lattice."""
        return (norm(wrap(self.images(p) - p)) < SAME).sum(0)

    def generators(self) -> list[Motion]:
        chosen: list[Motion] = []
        reached = {self.motions[0]}
        for motion in self.motions:
            if motion in reached:
                continue
            chosen.append(motion)
            while new := {compose(a, b) for a in chosen for b in reached} - reached:
                reached |= new
        return chosen


def find_group(formula: Formula) -> Group:
    """Tries the 48 symmetries of the cube with every shift."""
    probes = np.random.default_rng(0).random((8, 3))
    values, shifts = formula.value(probes), grid(SHIFTS)
    motions: list[Motion] = []
    for order in itertools.permutations((1, 2, 3)):
        for signs in itertools.product((1, -1), repeat=3):
            axes = tuple(sign * axis for sign, axis in zip(signs, order))
            moved = formula.value(probes @ matrix_of(axes).T + shifts[:, None])
            for side in (1, -1):
                fitting = shifts[np.abs(moved - side * values).max(1) < 1e-9]
                motions += [(axes, tuple(int(t * SHIFTS) for t in shift), side) for shift in fitting]
    return Group(
        motions,
        np.array([matrix_of(axes) for axes, _, _ in motions]),
        np.array([shift for _, shift, _ in motions]) / SHIFTS,
        np.array([side for _, _, side in motions]),
    )
