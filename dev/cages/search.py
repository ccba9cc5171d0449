"""Looks for cages in one pool of vertices after another, and keeps the one whose walls are cheapest to fit."""

import logging

import numpy as np
from cage import choose_cage, face_counts
from candidates import Quad, Scene, find_quads, fingerprint, number_alike
from formula import Array, dot, norm, unit
from levels import Levels
from nets import find_nets, walls
from numpy.polynomial import chebyshev
from pool import draw_pool, find_seeds

SPACING, REACH = 0.17, 0.8  # of vertices and of edges, in units of Seeds.size
FINALISTS = 3
JUDGED_STAGES = np.linspace(-0.6, 0.6, 5)  # the middle 80 % of the levels
LEAST_SINE = 0.25  # of the angle between S_u and S_v at those stages


def pattern(scene: Scene, cage: list[Quad]) -> tuple:
    """Equal for cages that differ only in where their vertices lie: counts of faces, and of faces at corners."""
    counts, corners = face_counts(scene.group, cage), np.array([quad.sides[:, 0] for quad in cage])
    names = number_alike(fingerprint(scene.group, corners))
    uses = np.bincount(names.ravel(), counts.repeat(4))
    valences = uses[names] * scene.group.fixed_by(corners) // len(scene.group.sides)
    return tuple(sorted((count, *sorted(four)) for count, four in zip(counts, valences)))


def search_cages(scene: Scene, rounds: int) -> list[list[Quad]]:
    """Different cages, the cheapest first. Two pools in three also hold the vertices of the best so far."""
    seeds, random, spacing = find_seeds(scene), np.random.default_rng(0), SPACING
    found: list[tuple[float, list[Quad]]] = []
    for count in range(rounds + 8):
        points = draw_pool(scene, seeds, spacing, random)
        if found and count % 3:
            points += [corner for quad in found[0][1] for corner in quad.sides[:, 0]]
        pool = np.array(points)
        pool = pool[np.unique(number_alike(fingerprint(scene.group, pool)), return_index=True)[1]]
        cost, cage = choose_cage(scene, find_quads(scene, pool, min(REACH * seeds.size, 0.49)))
        logging.info("a pool of %d vertices gives a cost of %.3f", len(pool), cost)
        if cage:
            found = sorted([*found, (cost, cage)], key=lambda pair: round(pair[0], 6))
        elif not found:
            spacing *= 0.93
        if found and count + 1 >= rounds:
            break
    distinct: dict[tuple, list[Quad]] = {}
    for _, cage in found:
        distinct.setdefault(pattern(scene, cage), cage)
    return list(distinct.values())


def judge(scene: Scene, levels: Levels, nets: Array, stage: float) -> tuple[float, float]:
    """The least sine of the angle from S_u to S_v, and the greatest error of the normal at degree 7."""
    x = chebyshev.chebpts2(21)
    basis = chebyshev.chebvander(x, 20)
    derive = basis[:, :-1] @ chebyshev.chebder(np.eye(21)) @ np.linalg.inv(basis)
    smooth = basis[:, :8] @ np.linalg.pinv(basis[:, :8])
    p = walls(scene.formula, levels, nets, stage, (x + 1) / 2)
    p7 = np.einsum("iu,quva->qiva", smooth, smooth @ p)
    true, fitted = (np.cross(unit(np.einsum("iu,quva->qiva", derive, q)), unit(derive @ q)) for q in (p, p7))
    return dot(true, scene.formula.normal(p)).min(), norm(unit(true) - unit(fitted)).max()


def best_cage(scene: Scene, levels: Levels, rounds: int) -> tuple[list[Quad], Array]:
    """The cage and its nets. The control points that a face needs go as the 2/7 power of the error in judge()."""
    finalists = []
    for cage in search_cages(scene, rounds)[:FINALISTS]:
        nets, faces = find_nets(scene, levels, cage), face_counts(scene.group, cage).sum()
        sines, errors = np.array([judge(scene, levels, nets, stage) for stage in JUDGED_STAGES]).T
        size = faces * (errors ** (2 / 7)).mean()
        logging.info("%d faces: least sine %.2f, size %.1f", faces, sines.min(), size)
        if sines.min() > LEAST_SINE:
            finalists.append((size, cage, nets))
    if not finalists:
        raise ValueError("found no cage that stays regular over the levels; try more rounds")
    return min(finalists, key=lambda finalist: finalist[0])[1:]
