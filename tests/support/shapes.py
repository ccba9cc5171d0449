"""Writes B-rep streams of simple shapes with known measures, as CSV: shapes.py [--instances] SHAPE...

Each shape is one body, 20 mm further along x than the last.
"""
import itertools
import math
import sys

SHEET, SURFACE = 0, 3
PLANE, CYLINDER, SPHERE = 1, 2, 3
AXES = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
SIDES = [((0, 0), (1, 0)), ((1, 0), (1, 1)), ((1, 1), (0, 1)), ((0, 1), (0, 0))]


def bezier_knots(count):
    return [0] * count + [1] * count


class Stream:
    def __init__(self):
        self.records = 0
        self.counts = {}
        self.shift = (0, 0, 0)
        self.shell = None
        self.put("t2s", [1], [], ["brep"])
        self.put("model", [0, 0, 2, 0, 0, 1, SHEET], [10, 10, 10, 0.001, -0.5, 0.5], ["shapes"])

    def put(self, kind, ints, reals=(), texts=()):
        print(kind, len(ints), len(reals), len(texts), *ints, *reals, *texts, sep=",")
        self.records += 1

    def add(self, kind, ints=(), reals=(), texts=()):
        number = self.counts[kind] = self.counts.get(kind, -1) + 1
        self.put(kind, [number, *ints], reals, texts)
        return number

    def vertex(self, point):
        return self.add("vertex", [], [a + b for a, b in zip(point, self.shift)])

    def bezier(self, slot, points):
        self.put("curve", [slot, 0, len(points[0]), len(points) - 1, len(points)],
                 bezier_knots(len(points)) + list(itertools.chain(*points)))

    def edge(self, start, end, points, uses=2):
        self.bezier(0, points)
        return self.add("edge", [start, end, 0, uses], self.shift)

    def half_circle(self, start, end, centre, z, x, radius, uses=2):
        self.put("curve", [0, 1], [*centre, *z, *x, radius, math.pi])
        return self.add("edge", [start, end, 0, uses], self.shift)

    def face(self, uses, same_sense=1, pcurves=(-1,) * 4):
        flat = [n for (edge, forward), slot in zip(uses, pcurves) for n in (edge, int(forward), slot)]
        self.add("face", [self.shell, 0, same_sense, 2, -1, -1, 1, len(uses), len(uses), *flat], self.shift)

    def elementary(self, kind, origin, z, x, *radius):
        self.put("surface", [0, kind], [*origin, *z, *x, *radius])


def cube_shell(stream, body, low, high, outward):
    stream.shell = stream.add("shell", [body])
    vertices = {p: stream.vertex(p) for p in itertools.product((low, high), repeat=3)}
    edges = {}
    for axis, level in itertools.product(range(3), (low, high)):
        ring = [(level, a, b) for a, b in ((low, low), (high, low), (high, high), (low, high))]
        ring = [p[-axis:] + p[:-axis] for p in ring]
        same_sense = (level == high) == outward
        ring = ring if same_sense else ring[::-1]
        uses = []
        for a, b in zip(ring, ring[1:] + ring[:1]):
            if (b, a) not in edges:
                edges[a, b] = stream.edge(vertices[a], vertices[b], [a, b])
            uses.append((edges[a, b], True) if (a, b) in edges else (edges[b, a], False))
        stream.elementary(PLANE, ring[0], AXES[axis], AXES[(axis + 1) % 3])
        stream.face(uses, int(same_sense))


def cube(stream, body):
    """Edge 10."""
    cube_shell(stream, body, 0, 10, True)


def hollow(stream, body):
    """The cube, less cubes of edge 2 and 3."""
    cube(stream, body)
    cube_shell(stream, body, 1, 3, False)
    cube_shell(stream, body, 4, 7, False)


def ring_of(stream, height):
    """Two vertices and two half circles of radius 3, which leave the angle 0 free."""
    a, b = stream.vertex((0, 3, height)), stream.vertex((0, -3, height))
    centre = (0, 0, height)
    return a, b, [stream.half_circle(a, b, centre, AXES[2], (0, 1, 0), 3),
                  stream.half_circle(b, a, centre, AXES[2], (0, -1, 0), 3)]


def cylinder(stream, body):
    """Radius 3, height 5."""
    stream.shell = stream.add("shell", [body])
    (a, b, bottom), (c, d, top) = ring_of(stream, 0), ring_of(stream, 5)
    lines = [stream.edge(a, c, [(0, 3, 0), (0, 3, 5)]), stream.edge(b, d, [(0, -3, 0), (0, -3, 5)])]
    for k in (0, 1):
        stream.elementary(CYLINDER, (0, 0, 0), AXES[2], (1 - 2 * k, 0, 0), 3)
        stream.face([(bottom[k], True), (lines[1 - k], True), (top[k], False), (lines[k], False)])
    for height, arcs in ((0, bottom), (5, top)):
        stream.elementary(PLANE, (0, 0, height), AXES[2], AXES[0])
        stream.face([(arc, height > 0) for arc in arcs], int(height > 0))


def sphere(stream, body):
    """Radius 3, in four lunes."""
    stream.shell = stream.add("shell", [body])
    south, north = stream.vertex((0, 0, -3)), stream.vertex((0, 0, 3))
    angles = [k * math.pi / 2 for k in range(4)]
    arcs = [stream.half_circle(south, north, (0, 0, 0), (math.sin(a), -math.cos(a), 0), (0, 0, -1), 3) for a in angles]
    for k, a in enumerate(angles):
        x, y = math.cos(a + math.pi / 4), math.sin(a + math.pi / 4)
        stream.elementary(SPHERE, (0, 0, 0), (-y, x, 0), (-x, -y, 0), 3)
        stream.face([(arcs[(k + 1) % 4], True), (arcs[k], False)])


def sheet(stream, body):
    """Open: the flat rectangle 12 x 6, as two biquadratic faces of which the second runs backwards in v."""
    stream.shell = stream.add("shell", [body])
    vertices = {(x, y, 0): stream.vertex((x, y, 0)) for x in (0, 6, 12) for y in (0, 6)}
    edges = {}
    for second in (0, 1):
        def at(u, v):
            return (6 * (u + second), 6 * (1 - v if second else v), 0)
        uses = []
        for slot, ends in enumerate([side[::-1] for side in SIDES[::-1]] if second else SIDES, 1):
            a, b = (at(*end) for end in ends)
            forward = (b, a) not in edges
            if forward:
                middle = [(p + q) / 2 for p, q in zip(a, b)]
                edges[a, b] = stream.edge(vertices[a], vertices[b], [a, middle, b], 1 + (middle[0] == 6))
            uses.append((edges[(a, b) if forward else (b, a)], forward))
            stream.bezier(slot, ends if forward else ends[::-1])
        net = [n for u in (0, 0.5, 1) for v in (0, 0.5, 1) for n in at(u, v)]
        stream.put("surface", [0, 0, 2, 3, 2, 3], bezier_knots(3) * 2 + net)
        stream.face(uses, 1 - second, (1, 2, 3, 4))


def disc(stream, body):
    """Open: half a disc of radius 3, bounded by a line and an arc, on a bilinear spline."""
    stream.shell = stream.add("shell", [body])
    a, b = stream.vertex((3, 0, 0)), stream.vertex((-3, 0, 0))
    edges = [stream.half_circle(a, b, (0, 0, 0), AXES[2], AXES[0], 3, 1), stream.edge(b, a, [(-3, 0, 0), (3, 0, 0)], 1)]
    # Cubic Hermite spans follow the arc within 3e-6 mm.
    spans = 24
    step = math.pi / spans
    ring = [complex(math.cos(k * step), math.sin(k * step)) for k in range(spans + 1)]
    points = [p * (1 + 1j * step * side / 3) for p in ring for side in (-1, 0, 1)][1:-1]
    knots = [0] + [k / spans for k in range(spans + 1) for _ in range(3)] + [1]
    stream.put("curve", [1, 0, 2, 3, len(points)], knots + [(4 + 3 * x) / 8 for p in points for x in (p.real, p.imag)])
    stream.bezier(2, [(1 / 8, 0.5), (7 / 8, 0.5)])
    net = [n for x in (-4, 4) for y in (-4, 4) for n in (x, y, 0)]
    stream.put("surface", [0, 0, 1, 2, 1, 2], bezier_knots(2) * 2 + net)
    stream.face([(edge, True) for edge in edges], 1, (1, 2))


def main(arguments):
    stream = Stream()
    if "--instances" in arguments:
        arguments.remove("--instances")
        stream.put("instances", [2, 3, 4], [100, 20, 30])
    shapes = {shape.__name__: shape for shape in (cube, hollow, cylinder, sphere, sheet, disc)}
    for number, name in enumerate(arguments):
        stream.shift = (20 * number, 0, 0)
        shapes[name](stream, stream.add("body", [SURFACE if name in ("sheet", "disc") else SHEET], [], [name]))
    stream.put("accuracy", [0], [0, 3e-6 if "disc" in arguments else 0])
    stream.put("end", [stream.records])


if __name__ == "__main__":
    main(sys.argv[1:])
