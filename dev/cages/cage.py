"""Chooses the cheapest set of candidate quads whose images cover the level once.

This is an integer program. Every edge must have as many quads on its left as on its right, which makes the
quads a closed surface, and by the Gauss-Bonnet theorem their angles say how often it covers the level.
"""

import numpy as np
from candidates import Quad, Scene
from formula import Array, dot, norm, unit
from group import SAME, Group
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix

MOST_FACES = 12  # in a cell, for each unit of the Euler characteristic
GREATEST_TILT = np.radians(62)  # of a normal from the quad's mean normal

# The cost of a face is 1, and these weigh its faults.
SKEW_COST = 2.0
TILT_COST = 2.0


def coons(sides: Array) -> Array:
    """The grid [..., u, v, axis] that blends four sides [..., side, point, axis]."""
    t = np.linspace(0, 1, sides.shape[-2])
    u, v = t[:, None, None], t[None, :, None]
    south, north = sides[..., 0, :, None, :], sides[..., 2, ::-1, None, :]
    east, west = sides[..., 1, None, :, :], sides[..., 3, None, ::-1, :]
    ruled = (1 - v) * south + v * north
    return ruled + (1 - u) * (west - ruled[..., :1, :, :]) + u * (east - ruled[..., -1:, :, :])


def face_costs(scene: Scene, sides: Array) -> Array:
    """Infinite for a quad that folds or bends too far."""
    p = scene.formula.project(coons(sides[:, :, ::2]), scene.level, 3)
    normal = scene.formula.normal(p)
    along_u, along_v = np.gradient(p, axis=(1, 2))
    area = dot(np.cross(along_u, along_v), normal)
    skew = (dot(along_u, along_u) + dot(along_v, along_v)) / (2 * np.maximum(area, 1e-12)) - 1
    mean = unit(normal.mean((1, 2), keepdims=True))
    tilt = np.arccos(np.clip(dot(normal, mean), -1, 1)).max((1, 2))
    costs = 1 + SKEW_COST * np.sqrt((skew**2).mean((1, 2))) + TILT_COST * tilt**4
    return np.where((skew.max((1, 2)) < 2) & (tilt < GREATEST_TILT), costs, np.inf)


def same_quad(corners: Array, other: Array) -> Array:
    """Whether quads [..., corner, axis] have the corners of the other one, after one shift by whole cells."""
    moved = corners + np.round((other - corners).mean(-2, keepdims=True))
    return norm(moved[..., :, None, :] - other).min(-1).max(-1) < SAME


def face_counts(group: Group, quads: list[Quad]) -> Array:
    """How many images each quad has in a cell."""
    corners = (quad.sides[:, 0] for quad in quads)
    return len(group.sides) // np.array([same_quad(group.images(four), four).sum() for four in corners])


def choose_cage(scene: Scene, quads: list[Quad]) -> tuple[float, list[Quad]]:
    """The cost and the cage, which is empty if there is none."""
    costs = face_costs(scene, np.array([quad.sides for quad in quads])) if quads else np.empty(0)
    if not np.isfinite(costs).any():
        return np.inf, []
    quads, costs = [quads[i] for i in np.flatnonzero(np.isfinite(costs))], costs[np.isfinite(costs)]
    shares = face_counts(scene.group, quads) / len(scene.group.sides)
    banks = np.array([quad.banks for quad in quads])
    entries = np.sign(banks[..., 0] - banks[..., 1]) * shares[:, None]
    closed = coo_matrix((entries.ravel(), (banks.min(-1).ravel(), np.arange(len(quads)).repeat(4))))
    curvature = shares * (np.array([quad.angles.sum() for quad in quads]) / (2 * np.pi) - 1)
    euler = scene.euler / len(scene.group.sides)
    result = milp(
        costs * shares,
        integrality=np.ones(len(quads)),
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(closed, 0, 0),
            LinearConstraint(curvature, euler - 1e-4, euler + 1e-4),
            LinearConstraint(shares, 0, MOST_FACES * abs(euler)),
        ],
        options={"node_limit": 200, "mip_rel_gap": 0.02},
    )
    if result.x is None:
        return np.inf, []
    return result.fun, [quad for quad, chosen in zip(quads, result.x) if chosen > 0.5]


def side_keeping_cage(group: Group, cage: list[Quad]) -> list[tuple[int, int]]:
    """(quad, motion) for each quad that is distinct under the symmetries that keep the sides."""
    swap = int(group.sides.argmin())
    chosen = []
    for index, quad in enumerate(cage):
        images = group.images(quad.sides[:, 0])
        chosen.append((index, 0))
        if not same_quad(images[group.sides > 0], images[swap]).any():
            chosen.append((index, swap))
    return chosen
