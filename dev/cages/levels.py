"""The range of levels, and what follows from the formula alone."""

import itertools
from dataclasses import dataclass

import numpy as np
from formula import Array, Formula, grid, norm
from numpy.polynomial import chebyshev

SHARE_TERMS = 20  # NODAL_SHARE_TERMS
SHARE_GRID = (499, 503, 509)  # coprime, so that symmetries do not repeat the errors of counting
SHARE_BINS = 4000


@dataclass
class Levels:
    """Between two critical values. The stage runs from -1 to 1, as in lib/tpms/nodal_data.h."""

    low: float
    high: float

    def at(self, stage: Array | float) -> Array:
        return (self.low + self.high) / 2 + (self.high - self.low) / 2 * np.sin(np.pi / 2 * stage)

    def stage(self, level: float) -> float:
        return float(np.arcsin((2 * level - self.low - self.high) / (self.high - self.low)) * 2 / np.pi)


def critical_values(formula: Formula) -> Array:
    """Newton's method on the gradient from all over the cell, damped for critical points that are degenerate."""
    p = grid(16, 0.37)
    for _ in range(60):
        gradient, hessian = formula.slope(p)[1], formula.hessian(p)
        damping = (20 * norm(gradient) ** 2 + 1e-10)[:, None, None] * np.eye(3)
        p = p - np.linalg.solve(hessian @ hessian + damping, hessian @ gradient[..., None])[..., 0]
    values, gradient = formula.slope(p)
    return np.unique(np.round(values[norm(gradient) < 1e-9], 10))


def find_levels(formula: Formula) -> Levels:
    values = critical_values(formula)
    if not values.min(initial=0) < 0 < values.max(initial=0) or np.abs(values).min() < 1e-3:
        raise ValueError("level 0 is empty or has singular points")
    return Levels(values[values < 0].max(), values[values > 0].min())


def euler_characteristic(formula: Formula, level: float) -> int:
    """Twice that of the solid below the level, counted on the cubes, squares, edges and points of a grid."""
    line = (np.arange(160) + 0.37) / 160
    below = formula.on_grid(line, line, line) < level
    total = 0
    for spans in itertools.product((0, 1), repeat=3):
        inside = below
        for axis in np.flatnonzero(spans):
            inside = inside & np.roll(inside, 1, axis)
        total += (-1) ** sum(spans) * int(inside.sum())
    return 2 * total


def share_series(formula: Formula, levels: Levels, balanced: bool) -> Array:
    """The share of a grid's points below each level, smoothed by a Chebyshev series in the stage."""
    x, y, z = ((np.arange(count) + 0.37) / count for count in SHARE_GRID)
    bounds = np.linspace(levels.low, levels.high, SHARE_BINS + 1)
    counts = np.zeros(SHARE_BINS + 2)
    for plane in x:
        bins = (formula.on_grid(np.array([plane]), y, z).ravel() - levels.low) / (bounds[1] - bounds[0]) + 1
        counts += np.bincount(np.clip(bins, 0, SHARE_BINS + 1).astype(int), minlength=SHARE_BINS + 2)
    stages = np.arcsin(np.linspace(-1, 1, SHARE_BINS + 1)) * 2 / np.pi
    series = chebyshev.chebfit(stages, np.cumsum(counts)[:-1] / counts.sum(), SHARE_TERMS - 1)
    if balanced:
        series[::2] = 0
        series[0] = 0.5
    return series
