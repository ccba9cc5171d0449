"""Measures of a trigonometric surface from its formula alone, as JSON. The cell is 10 mm.

    levels.py shares SURFACE LEVEL...             the share of a cell below each level
    levels.py levels SURFACE LEVEL... < POINTS    how far the points lie from the nearest of these levels
    levels.py offsets SURFACE MM... < POINTS      and from the nearest of these offsets of level 0
"""
import json
import sys
from pathlib import Path

import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parents[1] / "property"))
from sweep import formula  # noqa: E402

CELL = 10


def shares(surface, levels):
    """Counts the points of a Kronecker sequence; good to about 2e-4."""
    values = formula(surface, np.arange(400000)[:, None] * 1.2207440846057596 ** -np.arange(1.0, 4.0) % 1)
    return [np.mean(values < level) for level in levels]


def slope_and_normal(surface, points):
    gradient = np.stack([formula(surface, points + h) - formula(surface, points - h) for h in 1e-6 * np.eye(3)], 1)
    length = np.linalg.norm(gradient, axis=1)
    return length / 2e-6, gradient / length[:, None]


def distance(surface, points):
    """Signed, to the nearest point of level 0, which lies back along its own normal."""
    foot = points
    for _ in range(60):
        slope, normal = slope_and_normal(surface, foot)
        way = points - foot
        height = (way * normal).sum(1)
        drop = np.clip(formula(surface, foot) / slope, -0.02, 0.02)
        foot = foot + 0.5 * (way - height[:, None] * normal) - drop[:, None] * normal
    return height


def main(what, surface, *numbers):
    values = [float(number) for number in numbers]
    if what == "shares":
        return {"below": shares(surface, values)}
    points = np.loadtxt(sys.stdin) / CELL
    if what == "levels":
        slope = slope_and_normal(surface, points)[0]
        misses = [CELL * (formula(surface, points) - level) / slope for level in values]
    else:
        misses = CELL * distance(surface, points) - np.array(values)[:, None]
    return {"points": len(points), "deviation": np.abs(misses).min(0).max()}


print(json.dumps(main(*sys.argv[1:])))
