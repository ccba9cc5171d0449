"""What the normal offsets of level 0 need: its area, its mean curvature, and how far it may be offset."""

from collections.abc import Callable

import numpy as np
from formula import Array, Formula, dot, norm, wrap
from group import Group
from numpy.polynomial import legendre
from scipy.optimize import minimize
from scipy.spatial import cKDTree

NODES, WEIGHTS = legendre.leggauss(32)
SITES = (NODES + 1) / 2  # along u and v, of the points that the functions here take


def integrals(formula: Formula, points: Array, counts: Array) -> tuple[float, float]:
    """Of 1 and of the mean curvature, over quads [quad, u, v, axis] that occur `counts` times."""
    degree = len(NODES) - 1
    slopes = legendre.legvander(NODES, degree - 1) @ legendre.legder(np.eye(degree + 1))
    derive = slopes @ np.linalg.inv(legendre.legvander(NODES, degree))
    area = norm(np.cross(np.einsum("iu,quva->qiva", derive, points), derive @ points))
    area *= counts[:, None, None] * np.outer(WEIGHTS, WEIGHTS)
    mean = np.trace(formula.shape_operator(points), axis1=-2, axis2=-1) / 2
    return float(area.sum()), float((area * mean).sum())


def least_near(formula: Formula, function: Callable[[Array], Array], start: Array) -> float:
    """A local minimum of a function of points on level 0."""

    def cost(x: Array) -> float:
        p = formula.project(x.reshape(start.shape), 0, 4)
        return float(function(p) + 1e4 * ((p.ravel() - x) ** 2).sum())

    simplex = start.ravel() + 0.003 * np.eye(start.size + 1, start.size)
    options = {"initial_simplex": simplex, "xatol": 1.0, "fatol": 1e-9}
    return minimize(cost, simplex[0], method="Nelder-Mead", options=options).fun


def greatest_offset(formula: Formula, group: Group, points: Array, side: int) -> float:
    """The radius of the largest ball that can roll all over this side: it is stopped by the curvature, or by
    touching the surface at a second point."""

    def curvature(p: Array) -> Array:
        return np.linalg.eigvalsh(side * formula.shape_operator(p))[..., 0]

    def touching(pair: Array) -> Array:
        """Minus the curvature of the ball that touches at the first point and passes through the second."""
        here, there = pair
        way = wrap(there - here)
        return -2 * side * dot(formula.normal(here), way) / np.maximum(dot(way, way), 1e-4)

    points = points.reshape(-1, 3)
    sharpest = least_near(formula, curvature, points[curvature(points).argmin()])
    cloud = group.images(points[::3]).reshape(-1, 3)
    centres = points - side * formula.normal(points) / sharpest
    others = cloud[cKDTree(cloud % 1 % 1, boxsize=1).query(centres % 1 % 1)[1]]
    pairs = np.stack([points, others])
    return -1 / min(sharpest, least_near(formula, touching, pairs[:, touching(pairs).argmin()]))
