"""Writes a binary stream of a given size: sized.py WHAT NUMBER...

record BYTES            an unknown record of that size
texts COUNT BYTES       an unknown record with that many texts, each of that length
history COUNT           that many lines of history
patches COUNT, places COUNT
grids ROWS COLUMNS ...  a patch for each grid; then the first patch gets a second grid, which is a fault
spline ROWS COLUMNS     a B-rep of one square face with that many control points
"""
import array
import struct
import sys
import zlib

HEAD_BYTES = 16
IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]


class Stream:
    def __init__(self, stage):
        self.records = self.crc = 0
        self.write(b"\x89T2S\r\n\x1a\n")
        self.put("t2s", [1], [], [stage])
        self.put("model", [0, 0, 1, 0, 0, 1, 3], [10, 10, 10, 0.001, 0, 0], ["sized"])

    def write(self, data):
        sys.stdout.buffer.write(data)
        self.crc = zlib.crc32(data, self.crc)

    def put(self, kind, ints=(), reals=(), texts=(), zeros=0):
        """`zeros` more reals follow the given ones."""
        body = array.array("d", reals).tobytes() + bytes(8 * zeros) + array.array("i", ints).tobytes()
        body += "".join(text + "\0" for text in (kind, *texts)).encode()
        padding = bytes(-len(body) % 8)
        self.write(struct.pack("<4I", HEAD_BYTES + len(body) + len(padding), len(ints), len(reals) + zeros, len(texts)))
        self.write(body)
        self.write(padding)
        self.records += 1

    def end(self):
        self.put("end", [self.records])
        self.write(struct.pack("<I", self.crc))


def square(stream, rows, columns):
    def knots(count):
        return [0] + [k / (count - 1) for k in range(count)] + [1]

    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    stream.put("body", [0, 3], [], ["surface"])
    stream.put("shell", [0, 0])
    for k, (u, v) in enumerate(corners):
        stream.put("vertex", [k], [u, v, 0])
    for k, (a, b) in enumerate(zip(corners, corners[1:] + corners[:1])):
        stream.put("curve", [0, 0, 3, 1, 2], [0, 0, 1, 1, *a, 0, *b, 0])
        stream.put("edge", [k, k, (k + 1) % 4, 0, 1], [0, 0, 0])
        stream.put("curve", [1 + k, 0, 2, 1, 2], [0, 0, 1, 1, *a, *b])
    points = [c for i in range(rows) for j in range(columns) for c in (i / (rows - 1), j / (columns - 1), 0)]
    stream.put("surface", [0, 0, 1, rows, 1, columns], knots(rows) + knots(columns) + points)
    stream.put("face", [0, 0, 0, 1, 0, 0, -1, 1, 4, 4, *(n for k in range(4) for n in (k, 1, 1 + k))], [0, 0, 0])


def main(what, *numbers):
    stream = Stream("brep" if what == "spline" else "samples")
    count = numbers[0]
    if what == "record":
        stream.put("x-large", zeros=(count - HEAD_BYTES - 8) // 8)
    elif what == "texts":
        stream.put("x-texts", texts=["a" * numbers[1]] * count)
    elif what == "spline":
        square(stream, *numbers)
    elif what == "grids":
        sizes = list(zip(numbers[::2], numbers[1::2]))
        for k in range(len(sizes)):
            stream.put("patch", [k, 0, k], [], [f"p{k}"])
        for k, (rows, columns) in [*enumerate(sizes), (0, (2, 2))]:
            stream.put("grid", [k, rows, columns, 0], [0, 0, 0], zeros=3 * rows * columns)
    else:
        if what == "places":
            stream.put("patch", [0, 0, 0], [], ["p0"])
        for k in range(count):
            stream.put(*{"history": ("history", [], [], ["step"]), "patches": ("patch", [k, 0, k], [], [f"p{k}"]),
                         "places": ("place", [k, 0], IDENTITY)}[what])
    stream.end()


main(sys.argv[1], *map(int, sys.argv[2:]))
