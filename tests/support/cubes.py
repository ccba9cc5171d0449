"""Writes a stream of nets, as CSV, whose wall is nested cubes in a cell of 10 mm: cubes.py EDGE...

The positive side is inside the first cube, outside the second, and so on. Lattices have no closed walls, so this
is how the tests make cavities.
"""
import itertools
import sys

records = []


def put(kind, ints, reals=(), texts=()):
    records.append(",".join(map(str, [kind, len(ints), len(reals), len(texts), *ints, *reals, *texts])))


def square(edge, axis, sign, inward):
    """Points (u, v) = (0, 0), (0, 1), (1, 0), (1, 1) of one side of a cube."""
    points = [(sign, u, v) if (sign > 0) != inward else (sign, v, u) for u in (-1, 1) for v in (-1, 1)]
    return [tuple(5 + edge / 2 * point[(k - axis) % 3] for k in range(3)) for point in points]


put("t2s", [1], [], ["nets"])
put("model", [1, 1, 1, 0, 0, 2, 1, 2], [10, 10, 10, 0.001, 0, 0], ["cubes"])
nets = [square(float(edge), axis, sign, depth % 2 == 0)
        for depth, edge in enumerate(sys.argv[1:]) for axis, sign in itertools.product(range(3), (-1, 1))]
waiting = {}
for quad, net in enumerate(nets):
    put("patch", [quad, 0, quad], [], [f"side-{quad}"])
    put("place", [quad, quad], [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0])
    put("net", [quad, 1, 2, 1, 2], [0, *[0, 0, 1, 1] * 2, *itertools.chain(*net)])
    for side, (start, end) in enumerate([(0, 2), (2, 3), (1, 3), (0, 1)]):
        other = waiting.setdefault(frozenset([net[start], net[end]]), (quad, side, net[start]))
        if other[0] != quad:
            put("link", [*other[:2], quad, side, int(other[2] != net[start]), 0, 0, 0])
put("end", [len(records)])
print("\n".join(records))
