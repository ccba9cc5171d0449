"""Reads the CSV stream of a B-rep in a box, and fails unless the edges on opposite sides are translates."""
import csv
import sys

curves, edges = {}, []
for kind, int_count, real_count, _, *values in csv.reader(sys.stdin):
    ints = [int(value) for value in values[:int(int_count)]]
    reals = [float(value) for value in values[int(int_count):int(int_count) + int(real_count)]]
    if kind == "block":
        size, moved = reals[:3], reals[6:9]
    elif kind == "curve" and ints[1:3] == [0, 3]:
        curves[ints[0]] = reals[-3 * ints[4]:]
    elif kind == "edge":
        edges.append([x + reals[k % 3] - moved[k % 3] for k, x in enumerate(curves[ints[3]])])


def side(axis, level):
    """The control points of the edges in one side of the box, moved to the side at 0."""
    return [[x - level * (k % 3 == axis) for k, x in enumerate(edge)]
            for edge in edges if all(abs(x - level) < 1e-7 for x in edge[axis::3])]


for axis in range(3):
    near, far = side(axis, 0), side(axis, size[axis])
    assert len(near) == len(far) > 0, f"axis {axis}: {len(near)} edges face {len(far)}"
    for edge in near:
        assert any(len(other) == len(edge) and all(abs(a - b) < 1e-9 for a, b in zip(edge, other)) for other in far), \
            f"axis {axis}: no translate of the edge from {edge[:3]}"
