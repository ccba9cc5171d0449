"""The edges and quads that a pool of vertices on one level allows, one of each up to symmetry."""

import itertools
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from formula import Array, Formula, dot, norm, unit, wrap
from group import SAME, Group, point_key

EDGE_POINTS = 9
GREATEST_TURN = np.radians(115)  # of the normal along an edge
CORNERS = np.radians([40, 135])  # least and greatest angle


@dataclass
class Scene:
    formula: Formula
    group: Group
    level: float
    euler: int


@dataclass
class Star:
    """The edges that leave one vertex. A bank is one side of an edge, named by a number that symmetries keep."""

    curves: Array  # [edge, point, axis]
    ends: Array  # which vertex of the pool each far end is an image of
    banks: Array  # [edge, left or right]


@dataclass
class Quad:
    """Four geodesics, anticlockwise as seen from the positive side."""

    sides: Array  # [side, point, axis]
    banks: Array  # [side, inner or outer]
    angles: Array


def fingerprint(group: Group, p: Array) -> Array:
    """A number that only the images of a point share."""
    x, y, z = np.moveaxis(2 * np.pi * group.images(p), -1, 0)
    return (1 / (3.3 + np.sin(x + 0.3) + np.sin(y + 1.1) + np.sin(z + 2.3))).sum(0)


def number_alike(values: Array) -> Array:
    """Equal integers for values that differ by rounding."""
    order = np.argsort(values, axis=None)
    numbers = np.empty(values.size, int)
    numbers[order] = np.cumsum(np.diff(values.ravel()[order], prepend=-np.inf) > 1e-9) - 1
    return numbers.reshape(values.shape)


def geodesics(scene: Scene, start: Array, ends: Array) -> tuple[Array, Array]:
    """Chords pulled taut on the level, and which of them make good edges."""
    curves = start + np.linspace(0, 1, EDGE_POINTS)[:, None] * (ends - start)[:, None]
    for steps in [4] + [1] * 40 + [3]:
        inner = (curves[:, :-2] + curves[:, 1:-1] + curves[:, 2:]) / 3
        curves[:, 1:-1] = scene.formula.project(inner, scene.level, steps)
    lengths, normals = norm(np.diff(curves, axis=1)), scene.formula.normal(curves)
    turn = norm(np.diff(normals, axis=1)).sum(1)
    return curves, (lengths.max(1) < 1.2 * lengths.min(1)) & (turn < GREATEST_TURN)


def find_stars(scene: Scene, pool: Array, reach: float) -> list[Star]:
    images = scene.group.images(pool).reshape(-1, 3)
    stars = []
    for vertex in pool:
        ways = wrap(images - vertex)
        near = np.flatnonzero((norm(ways) > SAME) & (norm(ways) < reach))
        near = near[np.unique(point_key(ways[near]), axis=0, return_index=True)[1]]
        curves, good = geodesics(scene, vertex, vertex + ways[near])
        curves = curves[good]
        middle = curves[:, EDGE_POINTS // 2]
        left = 0.1 * np.cross(scene.formula.normal(middle), curves[:, -1] - curves[:, 0])
        banks = fingerprint(scene.group, np.stack([middle + left, middle - left], 1))
        stars.append(Star(curves, near[good] % len(pool), banks))
    numbers = number_alike(np.concatenate([star.banks for star in stars]))
    for star in stars:
        star.banks, numbers = numbers[: len(star.banks)], numbers[len(star.banks) :]
    return stars


def star_at(scene: Scene, star: Star, vertex: Array) -> Star:
    """The star, carried to an image of its vertex."""
    ways = vertex - scene.group.images(star.curves[0, 0])
    g = int(norm(wrap(ways)).argmin())
    curves = star.curves @ scene.group.matrices[g].T + scene.group.shifts[g] + np.round(ways[g])
    return Star(curves, star.ends, star.banks[:, :: int(scene.group.turns[g])])


def corner_angles(formula: Formula, arriving: Array, leaving: Array) -> Array:
    """The angle on the left where one curve ends and the next begins."""
    normal = formula.normal(leaving[..., 0, :])
    on, back = leaving[..., 1, :] - leaving[..., 0, :], arriving[..., -2, :] - arriving[..., -1, :]
    on, back = (unit(way - dot(way, normal)[..., None] * normal) for way in (on, back))
    return np.arctan2(dot(np.cross(on, back), normal), dot(on, back))


def quads_at(scene: Scene, stars: list[Star], kind: int) -> list[Quad]:
    """The quads whose earliest vertex in the pool is this one: pairs of two-edge paths with a common end."""
    paths: dict[bytes, tuple[list, list]] = defaultdict(lambda: ([], []))
    star = stars[kind]
    for curve, end, banks in zip(star.curves, star.ends, star.banks):
        if end < kind or len(stars[end].ends) == 0:
            continue
        onward = star_at(scene, stars[end], curve[-1])
        angles = corner_angles(scene.formula, curve, onward.curves)
        fitting = (onward.ends >= kind) & (np.abs(angles) > CORNERS[0]) & (np.abs(angles) < CORNERS[1])
        for i in np.flatnonzero(fitting):
            key = point_key(onward.curves[i, -1]).tobytes()
            path = np.array([curve, onward.curves[i]]), np.array([banks, onward.banks[i]])
            if angles[i] > 0:
                paths[key][0].append(path)
            else:
                paths[key][1].append((path[0][::-1, ::-1], path[1][::-1, ::-1]))
    pairs = [pair for out, back in paths.values() for pair in itertools.product(out, back)]
    if not pairs:
        return []
    sides, rims = (np.array([np.concatenate([out[k], back[k]]) for out, back in pairs]) for k in (0, 1))
    angles = corner_angles(scene.formula, np.roll(sides, 1, axis=1), sides)
    good = (angles.min(1) > CORNERS[0]) & (angles.max(1) < CORNERS[1])
    return [Quad(*parts) for parts in zip(sides[good], rims[good], angles[good])]


def find_quads(scene: Scene, pool: Array, reach: float) -> list[Quad]:
    """With corners among the images of the pool, and no two neighbours further apart than `reach`."""
    stars = find_stars(scene, pool, reach)
    distinct: dict[tuple[int, ...], Quad] = {}
    for kind in range(len(pool)):
        for quad in quads_at(scene, stars, kind):
            inner = [int(bank) for bank in quad.banks[:, 0]]
            name = min(tuple(order[i:] + order[:i]) for order in (inner, inner[::-1]) for i in range(4))
            distinct.setdefault(name, quad)
    return list(distinct.values())
