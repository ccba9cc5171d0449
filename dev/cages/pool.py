"""Pools of points on one level from which a cage may take its vertices, one of each up to symmetry."""

from dataclasses import dataclass

import numpy as np
from candidates import Scene
from formula import Array, dot, grid, norm, wrap
from group import SAME
from scipy.spatial import cKDTree

SEED_GRID = 72  # a multiple of 8, so that there are seeds on every axis and mirror


@dataclass
class Seeds:
    """Points all over the level."""

    points: Array
    freedom: Array  # 0 at an isolated symmetric point, 1 on a mirror or a straight line, 2 elsewhere
    room: Array  # the distance to the point's own nearest image
    scale: Array  # the size, but less where the curvature is high
    size: float  # the square root of the area per unit of Euler characteristic


def find_seeds(scene: Scene) -> Seeds:
    p = grid(SEED_GRID)
    value, gradient = scene.formula.slope(p)
    p = scene.formula.project(p[np.abs(value - scene.level) < norm(gradient) / SEED_GRID], scene.level)
    size = np.sqrt(len(p) / 2 / SEED_GRID**2 / abs(scene.euler))
    p = p[np.abs(scene.formula.value(p) - scene.level) < 1e-10]
    normal = scene.formula.normal(p)
    count, trace, room = np.zeros(len(p)), np.zeros(len(p)), np.full(len(p), np.inf)
    for matrix, shift in zip(scene.group.matrices, scene.group.shifts):
        distance = norm(wrap(p @ matrix.T + shift - p))
        fixed = distance < SAME
        count += fixed
        trace += fixed * (np.trace(matrix) - dot(normal @ matrix, normal))  # in the tangent plane
        room = np.minimum(room, np.where(fixed, np.inf, distance))
    curvature = np.linalg.norm(scene.formula.shape_operator(p), axis=(1, 2))
    return Seeds(p, np.round(trace / count), room, size / np.hypot(0.8, 0.2 * size * curvature), size)


def draw_pool(scene: Scene, seeds: Seeds, spacing: float, random: np.random.Generator) -> list[Array]:
    """Every isolated symmetric point, then random points `spacing` scales apart, those on mirrors and lines first."""
    pool, room = [], seeds.room
    for freedom, least in enumerate((1e-3, spacing, spacing)):
        while len(free := np.flatnonzero((seeds.freedom == freedom) & (room > least * seeds.scale))):
            pool.append(seeds.points[random.choice(free)])
            tree = cKDTree(scene.group.images(pool[-1]) % 1 % 1, boxsize=1)
            room = np.minimum(room, tree.query(seeds.points % 1 % 1, distance_upper_bound=seeds.size)[0])
    return pool
