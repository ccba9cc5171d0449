"""Measures a tetrahedral mesh in Gmsh's format 2.2 and prints JSON: periodic.py FILE.msh X Y Z

The box runs from the origin to X, Y, Z. Only nodes and tetrahedra are read, so Gmsh's own list of pairs has no say.
"""
import collections
import itertools
import json
import sys

CLOSE = 1e-6  # mm


def section(lines, name):
    start = lines.index("$" + name) + 2
    return [line.split() for line in lines[start:lines.index("$End" + name)]]


def volume(a, *others):
    u, v, w = ([p[k] - a[k] for k in range(3)] for p in others)
    return sum(u[k] * (v[k - 2] * w[k - 1] - v[k - 1] * w[k - 2]) for k in range(3)) / 6


def unpaired(nodes, skin, axis, length):
    """The triangles on the two sides across an axis, and those that have no translate."""
    near, far = ({t for t in skin if all(abs(nodes[n][axis] - level) < CLOSE for n in t)} for level in (0, length))
    near_nodes = set().union(*near)

    def partner(node):
        goal = [x - length * (k == axis) for k, x in enumerate(nodes[node])]
        return next((n for n in near_nodes if all(abs(x - y) < CLOSE for x, y in zip(nodes[n], goal))), None)

    partners = {n: partner(n) for n in set().union(*far)}
    return len(near) + len(far), len(near ^ {frozenset(partners[n] for n in t) for t in far})


def main(path, *size):
    with open(path) as file:
        lines = file.read().splitlines()
    nodes = {n: [float(x) for x in xyz] for n, *xyz in section(lines, "Nodes")}
    tetrahedra = [element[-4:] for element in section(lines, "Elements") if element[1] == "4"]
    volumes = [volume(*(nodes[n] for n in corners)) for corners in tetrahedra]
    uses = collections.Counter(frozenset(t) for corners in tetrahedra for t in itertools.combinations(corners, 3))
    skin = [t for t, count in uses.items() if count == 1]
    sides = [unpaired(nodes, skin, axis, float(length)) for axis, length in enumerate(size)]
    print(json.dumps({"volume": sum(volumes), "least_volume": min(volumes),
                      "side_triangles": [s[0] for s in sides], "unpaired": [s[1] for s in sides]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
