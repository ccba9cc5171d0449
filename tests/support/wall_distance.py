"""Distances from points to the graded or mapped walls of the trigonometric gyroid in a cell of 10 mm.

usage: wall_distance.py POINTS THICKNESS INSIDE [INVERSE]

All three are Python expressions in x, y, z. INVERSE undoes the map; points for which INSIDE is then false are left
out. Prints their number and the largest distance, in millimetres after the map, as JSON.
"""
import json
import math
import sys

RATE = 2 * math.pi / 10


def function(text):
    return eval(f"lambda x, y, z: ({text})", vars(math).copy())


def dot(a, b):
    return sum(s * t for s, t in zip(a, b))


def step(p, length, direction):
    return [s + length * t for s, t in zip(p, direction)]


def gyroid(p):
    """The signed distance to level 0, to first order, and the unit normal."""
    s, c = [math.sin(RATE * t) for t in p], [math.cos(RATE * t) for t in p]
    gradient = [RATE * (c[k] * c[k - 2] - s[k - 1] * s[k]) for k in range(3)]
    size = math.hypot(*gradient)
    return sum(s[k] * c[k - 2] for k in range(3)) / size, [t / size for t in gradient]


def foot(p):
    """The nearest point of level 0, and the normal there: onto the level and along it, in turn."""
    q = p
    for _ in range(500):
        height, normal = gyroid(q)
        apart = step(p, -1, q)
        along = step(apart, -dot(apart, normal), normal)
        if abs(height) + math.hypot(*along) < 1e-7:
            return q, normal
        q = step(step(q, -height, normal), 0.6, along)
    raise ArithmeticError(f"no foot for {p}")


def main(path, thickness, inside, inverse="x, y, z"):
    thickness, inside, inverse = map(function, (thickness, inside, inverse))
    with open(path, encoding="ascii") as lines:
        points = [[float(word) for word in line.split()] for line in lines]
    distances = []
    for image in points[::1 + len(points) // 1500]:
        p = inverse(*image)
        if not inside(*p):
            continue
        q, normal = foot(p)
        rates = [dot(step(inverse(*step(image, 1e-6, axis)), -1, p), normal) / 1e-6
                 for axis in ((1, 0, 0), (0, 1, 0), (0, 0, 1))]
        distances.append(abs(math.dist(p, q) - thickness(*q) / 2) / math.hypot(*rates))
    assert all(map(math.isfinite, distances))
    print(json.dumps({"count": len(distances), "distance": max(distances)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
