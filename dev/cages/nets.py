"""Turns a cage into Bezier nets that follow the level over its range, by least squares.

Nets are arrays [quad, i, j, power, axis]: each control point is a polynomial in the stage. The unknowns are the
moves that keep every symmetry, so shared sides stay shared, and mirrors and straight lines stay where they are.
"""

from dataclasses import dataclass
from math import comb

import numpy as np
from cage import coons, face_counts
from candidates import Quad, Scene
from formula import Array, Formula, dot, norm, unit, wrap
from group import SAME, Group
from levels import Levels
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.sparse.linalg import splu

ORDER = 5  # NODAL_ORDER
POWERS = 5  # NODAL_POWERS
SITES = (1 - np.cos(np.linspace(0, np.pi, 9))) / 2  # where the faults are measured, along u and v
STAGES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 7))  # and at which stages, as shares of the widest
WIDEST_STAGES = (0.15, 0.35, 0.55, 0.7, 0.8)  # widened step by step; 0.8 is 95 % of the range of levels

# Weights of the faults of a net.
DISTANCE, TILT, SKEW, BEND, UNEVEN = 100.0, 10.0, 0.3, 0.15, 0.1


def bernstein(t: Array, derivative: int = 0) -> Array:
    """[site, control point]"""
    x, degree = Polynomial([0, 1]), ORDER - 1
    basis = [comb(degree, i) * x**i * (1 - x) ** (degree - i) for i in range(ORDER)]
    return np.stack([polynomial.deriv(derivative)(t) for polynomial in basis], -1)


def jet_basis(t: Array) -> Array:
    """[site, jet, control point], where the jet is S, S_u, S_v, S_uu, S_uv, S_vv."""
    orders = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
    return np.stack([np.kron(bernstein(t, i), bernstein(t, j)) for i, j in orders], 1)


def jets_at(nets: Array, stages: Array, basis: Array) -> Array:
    """[quad, stage, site, jet, axis]"""
    points = np.einsum("sk,qijka->qsija", np.vander(stages, POWERS, increasing=True), nets)
    return basis @ points.reshape(len(nets), len(stages), 1, ORDER * ORDER, 3)


def first_nets(scene: Scene, cage: list[Quad]) -> Array:
    """Nets through the quads, the same at every stage."""
    points = scene.formula.project(coons(np.array([quad.sides[:, ::2] for quad in cage])), scene.level)
    inverse = np.linalg.inv(bernstein(np.linspace(0, 1, points.shape[1])))
    nets = np.zeros((len(cage), ORDER, ORDER, POWERS, 3))
    nets[..., 0, :] = np.einsum("iu,jv,quva->qija", inverse, inverse, points)
    return nets


def symmetric_moves(group: Group, nets: Array) -> sparse.csr_matrix:
    """Columns that span the changes of the nets which keep every symmetry."""
    points = nets[..., 0, :].reshape(-1, 3)
    done, columns = np.zeros(len(points), bool), []
    for first, point in enumerate(points):
        if done[first]:
            continue
        carries = norm(wrap(group.images(point)[:, None] - points)) < SAME  # [motion, point]
        done |= carries.any(0)
        for power in range(POWERS):
            actions = group.matrices * (group.sides**power)[:, None, None]
            moves = np.einsum("gp,gab->pab", carries, actions) / carries[:, first].sum()
            kept, directions = np.linalg.eigh(moves[first])
            for direction in directions.T[kept > 0.5]:
                column = np.zeros((len(points), POWERS, 3))
                column[:, power] = moves @ direction
                columns.append(column.ravel())
    return sparse.csr_matrix(np.array(columns).T)


@dataclass
class Field:
    """What the formula says at the nets' points."""

    distance: Array
    normal: Array
    shape: Array


def field_at(formula: Formula, p: Array, level: Array) -> Field:
    value, gradient = formula.slope(p)
    return Field((value - level) / norm(gradient), unit(gradient), formula.shape_operator(p))


def faults(jets: Array, field: Field) -> Array:
    """Pure numbers that are small where a net lies on the level, is square, flat and evenly spaced."""
    _, u, v, uu, uv, vv = np.moveaxis(jets, -2, 0)
    n, size = field.normal, np.sqrt((dot(u, u) + dot(v, v)) / 2)
    area = dot(np.cross(u, v), n) / size**2
    area = (area + np.sqrt(area**2 + 1e-4)) / 2  # positive, so that a fold is costly but can be undone
    turn_u, turn_v = (np.einsum("...ab,...b->...a", field.shape, way) for way in (u, v))
    scalars = [
        DISTANCE * field.distance / size,
        TILT * dot(n, unit(u)),
        TILT * dot(n, unit(v)),
        SKEW * (dot(u, u) - dot(v, v)) / (4 * size**2 * area),
        SKEW * dot(u, v) / (size**2 * area),
        BEND * dot(turn_u, turn_u),
        BEND * dot(turn_v, turn_v),
    ]
    vectors = [UNEVEN * np.cross(second, n) / size[..., None] for second in (uu, uv, vv)]
    return np.concatenate([np.stack(scalars, -1)] + vectors, -1)


@dataclass
class Problem:
    formula: Formula
    stages: Array
    levels: Array  # at the stages
    weights: Array  # by quad
    basis: Array

    def energy(self, nets: Array) -> float:
        jets = jets_at(nets, self.stages, self.basis)
        field = field_at(self.formula, jets[..., 0, :], self.levels[:, None])
        return float(self.weights @ (faults(jets, field) ** 2).sum((1, 2, 3)))

    def linearise(self, net: Array) -> tuple[Array, Array]:
        """Half the gradient of one net's energy, and its Gauss-Newton matrix."""
        jets, step = jets_at(net[None], self.stages, self.basis)[0], 1e-7
        field = field_at(self.formula, jets[..., 0, :], self.levels[:, None])
        now = faults(jets, field)
        nudged = jets + step * np.eye(18).reshape(18, 1, 1, 6, 3)
        moved = faults(nudged[:3], field_at(self.formula, nudged[:3, ..., 0, :], self.levels[:, None]))
        slopes = (np.concatenate([moved, faults(nudged[3:], field)]) - now) / step
        slopes = np.moveaxis(slopes, 0, -2)  # [stage, site, jet and axis, fault]
        shape, count = now.shape[:2], ORDER * ORDER
        flat = self.basis.reshape(-1, count).T
        gradient = flat @ (slopes @ now[..., None]).reshape(shape[0], -1, 3)
        square = (slopes @ slopes.swapaxes(-1, -2)).reshape(shape + (18, 6, 3))
        half = np.einsum("spmja,pjc->spmca", square, self.basis, optimize=True)
        matrix = (flat @ half.reshape(shape[0], flat.shape[1], -1)).reshape(shape[0], count, 3, count, 3)
        powers = np.vander(self.stages, POWERS, increasing=True)
        pairs = powers[:, :, None] * powers[:, None]
        return (
            np.einsum("sk,sca->cka", powers, gradient).ravel(),
            np.tensordot(pairs, matrix, (0, 0)).transpose(2, 0, 3, 4, 1, 5).reshape(net.size, net.size),
        )


def relax(problem: Problem, nets: Array, moves: sparse.csr_matrix, rounds: int) -> Array:
    """Levenberg-Marquardt."""
    energy, damping = problem.energy(nets), 1e3
    for _ in range(rounds):
        parts = [problem.linearise(net) for net in nets]
        gradient = moves.T @ np.concatenate([w * part[0] for w, part in zip(problem.weights, parts)])
        matrix = moves.T @ sparse.block_diag([w * part[1] for w, part in zip(problem.weights, parts)]) @ moves
        while damping < 1e12:
            damped = (matrix + damping * sparse.identity(len(gradient))).tocsc()
            step = splu(damped, "MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(-gradient)
            trial = nets + (moves @ step).reshape(nets.shape)
            if (lower := problem.energy(trial)) < energy:
                break
            damping *= 6
        else:
            break
        nets, energy, gain, damping = trial, lower, 1 - lower / energy, damping / 5
        if gain < 1e-3:
            break
    return nets


def find_nets(scene: Scene, levels: Levels, cage: list[Quad]) -> Array:
    nets = first_nets(scene, cage)
    moves = symmetric_moves(scene.group, nets)
    weights = face_counts(scene.group, cage) / len(scene.group.sides)
    for widest in WIDEST_STAGES:
        stages = widest * STAGES
        problem = Problem(scene.formula, stages, levels.at(stages), weights, jet_basis(SITES))
        nets = relax(problem, nets, moves, 40 if widest == WIDEST_STAGES[-1] else 12)
    return nets


def wall_points(formula: Formula, p: Array, level: float) -> Array:
    """Where the lines along the gradient meet the level, as in lib/tpms/nodal.c."""
    way = formula.normal(p)
    for _ in range(10):
        value, gradient = formula.slope(p)
        p = p + ((level - value) / dot(gradient, way))[..., None] * way
    return p


def walls(formula: Formula, levels: Levels, nets: Array, stage: float, sites: Array) -> Array:
    """[quad, u, v, axis]"""
    p = jets_at(nets, np.array([stage]), jet_basis(sites)[:, :1]).reshape(len(nets), len(sites), len(sites), 3)
    return wall_points(formula, p, float(levels.at(stage)))


def moved_net(group: Group, motion: int, net: Array) -> Array:
    """The image of a net, again with S_u x S_v towards the positive side."""
    image = (net * (group.sides[motion] ** np.arange(POWERS))[:, None]) @ group.matrices[motion].T
    image[..., 0, :] += group.shifts[motion]
    return image if group.turns[motion] > 0 else image.swapaxes(0, 1)
