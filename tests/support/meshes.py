"""meshes.py binary|text EXPRESSION: writes the triangles of a Python expression in the functions below as STL.
meshes.py measure: reads a shape stream of polygons as CSV, and prints its counts and volumes as JSON."""
import json
import math
import random
import struct
import sys


def quad(a, b, c, d):
    return [(a, b, c), (a, c, d)]


def box(x=10, y=10, z=10, at=(0, 0, 0), n=1):
    """Each side has n by n squares. The sides come in the order x-, x+, y-, y+, z-, z+."""
    def point(axis, far, i, j):
        p = [0, 0, 0]
        p[axis], p[(axis + 2 - far) % 3], p[(axis + 1 + far) % 3] = far, i / n, j / n
        return tuple(a + t * s for a, t, s in zip(at, p, (x, y, z)))
    return [t for axis in range(3) for far in (0, 1) for i in range(n) for j in range(n)
            for t in quad(*(point(axis, far, i + di, j + dj) for di, dj in ((0, 0), (1, 0), (1, 1), (0, 1))))]


def revolved(profile, n):
    """A closed polygon of (r, z), anticlockwise, in n steps about z. Its volume is that of the solid of
    revolution times sin(2 pi / n) / (2 pi / n)."""
    def point(k, i):
        r, z = profile[k % len(profile)]
        return r * math.cos(2 * math.pi * (i % n) / n), r * math.sin(2 * math.pi * (i % n) / n), z
    return [t for k in range(len(profile)) for i in range(n)
            for t in quad(point(k, i), point(k, i + 1), point(k + 1, i + 1), point(k + 1, i)) if len(set(t)) == 3]


def torus(m, n, major=10, minor=3):
    return revolved([(major + minor * math.cos(2 * math.pi * k / m), minor * math.sin(2 * math.pi * k / m))
                     for k in range(m)], n)


def cubes(seed, n, count):
    """Whole unit cubes, some of an n by n by n grid."""
    cells = [(i, j, k) for i in range(n) for j in range(n) for k in range(n)]
    return [t for at in random.Random(seed).sample(cells, count) for t in box(1, 1, 1, at)]


def dimpled(seed, n, count):
    """A box of side n, in whose top some of the inner points sink by 1. Each takes away a volume of 1."""
    chosen = random.Random(seed).sample([(i, j, n) for i in range(1, n) for j in range(1, n)], count)
    return mapped(mapped(box(n, n, n, n=n), lambda *p: map(round, p)),
                  lambda x, y, z: (x, y, z - ((x, y, z) in chosen)))


def mapped(triangles, function):
    return [tuple(tuple(function(*p)) for p in t) for t in triangles]


def moved(triangles, old, new):
    return mapped(triangles, lambda *p: new if p == old else p)


def turned(triangles):
    """By a rotation in no special position, and away from the origin."""
    return mapped(triangles, lambda x, y, z: ((2 * x + 3 * y + 6 * z) / 7 + 31.7, (3 * x - 6 * y + 2 * z) / 7 - 12.3,
                                              (6 * x + 2 * y - 3 * z) / 7 + 5.9))


def shaken(triangles, amount):
    """Every corner of every triangle moves by itself."""
    generator = random.Random(1)
    return mapped(triangles, lambda *p: [x + generator.uniform(-amount, amount) for x in p])


def flipped(triangles):
    return [t[::-1] for t in triangles]


def write(form, triangles):
    if form == 'binary':
        return b'solid, yet binary'.ljust(80) + struct.pack('<I', len(triangles)) + b''.join(
            struct.pack('<12fH', 0, 0, 0, *a, *b, *c, 0) for a, b, c in triangles)
    return ('solid test\n' + ''.join(
        ' facet normal 0 0 0\n  outer loop\n' + ''.join('   vertex %e %e %e\n' % tuple(p) for p in t) +
        '  endloop\n endfacet\n' for t in triangles) + 'endsolid test\n').encode()


def measure(lines):
    solids, points, edges = [], [], []
    for line in lines:
        kind, int_count, real_count, _, *rest = line.rstrip('\n').split(',')
        ints = [int(x) for x in rest[:int(int_count)]]
        reals = [float(x) for x in rest[len(ints):len(ints) + int(real_count)]]
        if kind == 'solid':
            solids.append({'fills': ints[3:], 'gap': reals[0], 'volumes': [0] * ints[1], 'faces': 0, 'loops': 0})
            points, edges = [], []
        elif kind == 'solid-vertex':
            points.append(reals)
        elif kind == 'solid-edge':
            edges.append(ints[1:3])
        elif kind == 'solid-face':
            solid, uses = solids[-1], ints[9 + ints[7]:9 + ints[7] + 2 * ints[8]]
            solid.update(faces=solid['faces'] + 1, loops=solid['loops'] + ints[7], edges=len(edges), vertices=len(points))
            for edge, forward in zip(uses[::2], uses[1::2]):
                a, b, c = ([x - o for x, o in zip(points[k], points[0])]
                           for k in (edges[uses[0]][0], edges[edge][1 - forward], edges[edge][forward]))
                volume = sum(a[k - 2] * (b[k - 1] * c[k] - b[k] * c[k - 1]) for k in range(3)) / 6
                solid['volumes'][ints[2]] += volume
                solid['volumes'][ints[3]] -= volume
    for solid in solids:
        solid['volume'] = -solid['volumes'].pop(0)
    return solids


if __name__ == '__main__':
    if sys.argv[1] == 'measure':
        print(json.dumps(measure(sys.stdin)))
    else:
        sys.stdout.buffer.write(write(sys.argv[1], eval(sys.argv[2])))
