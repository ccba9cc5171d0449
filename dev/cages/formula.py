"""A trigonometric formula: its terms, its derivatives, and the way onto its levels. Lengths are in cells."""

import re
from dataclasses import dataclass

import numpy as np

Array = np.ndarray
Waves = tuple[int, ...]  # for each axis, k >= 0 stands for cos(2 pi k x) and -k for sin(2 pi k x)

MAX_WAVE = 8  # NODAL_MAX_WAVE
LONGEST_STEP = 0.04  # of Newton's method, so that it stays with the nearest sheet

FACTOR = r"(sin|cos) *([1-9]?) *([xyz]) *"
PRODUCT = re.compile(rf" *([+-]?) *(\d+\.?\d*)? *((?:{FACTOR})*)")
SUM = re.compile(r" *([+-]?) *sum\(([^()]*)\) *")


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def norm(a: Array) -> Array:
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    return a / np.maximum(norm(a), 1e-300)[..., None]


def wrap(difference: Array) -> Array:
    """The shortest vector that is equal in the lattice."""
    return difference - np.round(difference)


def parse(text: str) -> list[tuple[float, Waves]]:
    """Terms such as `- 0.2 cos 2x sin y`; sum(...) adds the three cyclic shifts of x, y, z."""
    terms: list[tuple[float, Waves]] = []
    at = 0
    while at < len(text):
        match = SUM.match(text, at) or PRODUCT.match(text, at)
        if not match or (at > 0 and not match[1]) or not any(match.groups()[1:]):
            raise ValueError(f"cannot read the formula at '{text[at:]}'")
        sign = -1.0 if match[1] == "-" else 1.0
        if match.re is SUM:
            terms += [(sign * w, k[-i:] + k[:-i]) for w, k in parse(match[2]) for i in range(3)]
        else:
            terms.append((sign * float(match[2] or 1), parse_factors(match[3])))
        at = match.end()
    return terms


def parse_factors(text: str) -> Waves:
    waves = [0, 0, 0]
    for function, digit, name in re.findall(FACTOR, text):
        axis, wave = "xyz".index(name), int(digit or 1)
        if waves[axis] or wave > MAX_WAVE:
            raise ValueError(f"'{text}' needs one factor for each axis, with a multiple up to {MAX_WAVE}")
        waves[axis] = wave if function == "cos" else -wave
    return tuple(waves)


def factor(wave: int, x: Array, order: int = 0) -> Array:
    """A factor's derivative of this order."""
    rate = 2 * np.pi * abs(wave)
    return rate**order * np.cos(rate * x + (order - (wave < 0)) * np.pi / 2)


@dataclass
class Formula:
    terms: list[tuple[float, Waves]]

    def derivatives(self, p: Array, orders: list[tuple[int, ...]]) -> Array:
        """Partial derivatives at the points, along the last axis; each order has one count for each axis."""
        known: dict[tuple[int, int, int], Array] = {}
        result = np.zeros((len(orders),) + p.shape[:-1])
        for row, order in enumerate(orders):
            for weight, waves in self.terms:
                if any(count and not wave for count, wave in zip(order, waves)):
                    continue
                keys = [key for key in zip(range(3), waves, order) if key[1]]
                product = np.array(weight)
                for axis, wave, count in keys:
                    if (axis, wave, count) not in known:
                        known[axis, wave, count] = factor(wave, p[..., axis], count)
                    product = product * known[axis, wave, count]
                result[row] += product
        return np.moveaxis(result, 0, -1)

    def value(self, p: Array) -> Array:
        return self.derivatives(p, [(0, 0, 0)])[..., 0]

    def slope(self, p: Array) -> tuple[Array, Array]:
        """The value and the gradient."""
        both = self.derivatives(p, [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)])
        return both[..., 0], both[..., 1:]

    def hessian(self, p: Array) -> Array:
        six = self.derivatives(p, [(2, 0, 0), (0, 2, 0), (0, 0, 2), (0, 1, 1), (1, 0, 1), (1, 1, 0)])
        return six[..., [[0, 5, 4], [5, 1, 3], [4, 3, 2]]]

    def normal(self, p: Array) -> Array:
        return unit(self.slope(p)[1])

    def shape_operator(self, p: Array) -> Array:
        """The derivative of the normal along the level: its eigenvalues are 0 and the principal curvatures."""
        gradient = self.slope(p)[1]
        n = unit(gradient)
        tangent = np.eye(3) - n[..., :, None] * n[..., None, :]
        return tangent @ self.hessian(p) @ tangent / norm(gradient)[..., None, None]

    def project(self, p: Array, level: float, steps: int = 12) -> Array:
        """Newton's method along the gradient, which keeps every symmetry of a point."""
        for _ in range(steps):
            value, gradient = self.slope(p)
            distance = (level - value) / np.maximum(norm(gradient), 1e-6)
            p = p + np.clip(distance, -LONGEST_STEP, LONGEST_STEP)[..., None] * unit(gradient)
        return p

    def on_grid(self, x: Array, y: Array, z: Array) -> Array:
        """The values at [i, j, k] = (x[i], y[j], z[k])."""
        planes = np.stack([w * np.outer(factor(k[0], x), factor(k[1], y)) for w, k in self.terms], -1)
        return planes @ np.stack([factor(k[2], z) for _, k in self.terms])


def grid(count: int, start: float = 0.0) -> Array:
    """count^3 points of a cell."""
    line = (np.arange(count) + start) / count
    return np.stack(np.meshgrid(line, line, line, indexing="ij"), -1).reshape(-1, 3)
