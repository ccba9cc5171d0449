#!/usr/bin/env python3
"""stl.py FILE [CELL LEVEL...]: judges a binary STL file as a reader sees it, and prints JSON.

Vertices are the same only if their bytes are. With a cell size and levels, `deviation` is the largest distance
from points of the triangles to those level sets of the trigonometric gyroid.
"""
import json
import math
import struct
import sys
from collections import Counter


def cross(a, b):
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def dot(a, b):
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def minus(a, b):
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def read(path):
    with open(path, "rb") as file:
        data = file.read()
    assert len(data) == 84 + 50 * struct.unpack_from("<I", data, 80)[0], "the count is wrong"
    assert not data.startswith(b"solid")
    ids, normals, triangles = {}, [], []
    for normal, *corners in struct.iter_unpack("<12s12s12s12sxx", data[84:]):
        normals.append(struct.unpack("<3f", normal))
        triangles.append([ids.setdefault(corner, len(ids)) for corner in corners])
    points = [struct.unpack("<3f", key) for key in ids]
    assert len(set(points)) == len(points), "equal numbers have different bytes"
    return points, normals, triangles


def shells_of(count, triangles):
    """The name of the connected piece that each vertex is in."""
    parent = list(range(count))

    def find(i):
        while parent[i] != i:
            parent[i] = parent[parent[i]]
            i = parent[i]
        return i

    for a, b, c in triangles:
        parent[find(b)] = parent[find(c)] = find(a)
    return [find(i) for i in range(count)]


def gyroid_distance(point, cell, levels):
    """Two Newton steps along the gradient, towards the nearest level."""
    start = p = [2 * math.pi * x / cell for x in point]
    for _ in range(2):
        s, c = [math.sin(x) for x in p], [math.cos(x) for x in p]
        value = s[0] * c[1] + s[1] * c[2] + s[2] * c[0]
        slope = [c[k] * c[k - 2] - s[k - 1] * s[k] for k in range(3)]
        step = min((value - level for level in levels), key=abs) / dot(slope, slope)
        p = [x - step * g for x, g in zip(p, slope)]
    return math.dist(p, start) * cell / (2 * math.pi)


def deviation(points, triangles, cell, levels):
    weights = [(i / 4, j / 4, (4 - i - j) / 4) for i in range(4) for j in range(4) if 0 < i + j <= 4]
    return max(
        gyroid_distance([dot(w, axis) for axis in zip(*(points[i] for i in triangle))], cell, levels)
        for triangle in triangles[:: 1 + len(triangles) // 3000]
        for w in weights
    )


def judge(points, normals, triangles):
    edges = Counter(edge for a, b, c in triangles for edge in ((a, b), (b, c), (c, a)))
    shell = shells_of(len(points), triangles)
    volumes, area, degenerate, wrong_normals = Counter(), 0.0, 0, 0
    for normal, (a, b, c) in zip(normals, triangles):
        twice = cross(minus(points[b], points[a]), minus(points[c], points[a]))
        length = math.sqrt(dot(twice, twice))
        area += length / 2
        degenerate += not length > 0
        wrong_normals += not dot(twice, normal) > 0.9999 * length
        volumes[shell[a]] += dot(minus(points[a], points[shell[a]]), twice) / 6
    return {
        "triangles": len(triangles),
        "open_edges": sum((b, a) not in edges for a, b in edges),
        "crowded_edges": sum(count > 1 for count in edges.values()),
        "degenerate": degenerate,
        "wrong_normals": wrong_normals,
        "euler": len(points) - len({(min(edge), max(edge)) for edge in edges}) + len(triangles),
        "shells": len(volumes),
        "volumes": sorted(volumes.values()),
        "volume": sum(volumes.values()),
        "area": area,
        "box": [limit(axis) for limit in (min, max) for axis in zip(*points)],
    }


def main():
    points, normals, triangles = read(sys.argv[1])
    report = judge(points, normals, triangles)
    if len(sys.argv) > 2:
        cell, *levels = map(float, sys.argv[2:])
        report["deviation"] = deviation(points, triangles, cell, levels)
    print(json.dumps(report))


if __name__ == "__main__":
    main()
