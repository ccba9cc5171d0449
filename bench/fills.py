"""The benchmark's rows on filling a shape."""
import json
import math
import os
import struct
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any, Iterator

from rows import Row, against
from timing import SLOW_RUNS, Command, Cost, in_turns, median, once

SCREW = "/usr/share/opencascade/data/step/screw.step"  # in Debian's occt-misc
BRACKET = Path(__file__).resolve().parent.parent / "examples/shapes/bracket.step"
MARGIN = 0.05  # cells between the shape and the sides of the baseline's block


def described(command: Command) -> Any:
    stream = subprocess.run(command, capture_output=True, check=True).stdout
    return json.loads(subprocess.check_output(["t2s-info", "--json"], input=stream))


def fill(shape: object, cell: float) -> list[str]:
    return ["tpms2step", "gyroid", "--cell-size", f"{cell:.6g}", "--shape", str(shape)]


def boolean_row(scratch: Path, runs: int, shape: str, cell: float) -> Row:
    """The baseline gets the smallest block around the shape, and must find the same volume."""
    info = described(["t2s-shape", shape])
    corner = [low - MARGIN * cell for low in info["corner"]]
    size = "x".join(str(length + 2 * MARGIN * cell) for length in info["size"])
    phase = ",".join(str(-low / cell % 1) for low in corner)
    once(["tpms2step", "gyroid", "--cell-size", str(cell), "--size", size, "--phase", phase], scratch / "block.step")
    volume = described(fill(shape, cell) + ["--format", "t2s"])["volume"]

    def baseline() -> Cost:
        seconds, found = subprocess.check_output(["common", scratch / "block.step", shape, *map(str, corner)]).split()
        if not abs(float(found) / volume - 1) <= 1e-3:
            sys.exit(f"the Boolean with {shape} has a volume of {float(found)}, and our fill of {volume}")
        return Cost(float(seconds))

    job = partial(once, fill(shape, cell), scratch / "ours.step")
    ours, theirs = in_turns(SLOW_RUNS, lambda: median([job() for _ in range(runs)]), baseline)
    return Row(f"`{Path(shape).name}` with cells of {cell:g} mm, faster than import and Boolean",
               theirs.seconds / ours.seconds, "times", least=30, detail=against(ours.seconds, theirs.seconds))


def boolean_rows(scratch: Path, runs: int, further: list[list[str]]) -> Iterator[Row]:
    for shape, cell in [[SCREW, "7"], *further]:
        yield boolean_row(scratch, runs, shape, float(cell))


def write_torus(path: Path, triangles: int) -> None:
    """The tube is twisted, so that no two triangles share a plane."""
    around = round(math.sqrt(triangles / 5))
    along = math.ceil(triangles / 2 / around)

    def point(i: int, j: int) -> tuple[float, ...]:
        u = 2 * math.pi * (i % along) / along
        v = 2 * math.pi * (j % around) / around + math.sin(u)
        return (20 + 8 * math.cos(v)) * math.cos(u), (20 + 8 * math.cos(v)) * math.sin(u), 8 * math.sin(v)

    with path.open("wb") as file:
        file.write(struct.pack("<80xI", 2 * along * around))
        for i in range(along):
            for j in range(around):
                for corners in (((0, 0), (1, 0), (1, 1)), ((0, 0), (1, 1), (0, 1))):
                    file.write(struct.pack("<12x9f2x", *(x for di, dj in corners for x in point(i + di, j + dj))))


def growth_rows(scratch: Path) -> Iterator[Row]:
    volume, nowhere = described(["t2s-shape", BRACKET])["volume"], Path(os.devnull)
    small, large = in_turns(SLOW_RUNS, *(partial(once, fill(BRACKET, (volume / cells) ** (1 / 3)), nowhere)
                                         for cells in (500, 5000)))
    yield Row("A bracket of 5,000 cells, time over that of 500", large.seconds / small.seconds, "times", most=12,
              detail=against(large.seconds, small.seconds))
    yield Row("A bracket of 5,000 cells, largest process", large.megabytes, "MB", most=300)
    for triangles in (10000, 100000):
        write_torus(scratch / f"{triangles}.stl", triangles)
    small, large = in_turns(SLOW_RUNS, *(partial(once, fill(scratch / f"{triangles}.stl", 10), nowhere)
                                         for triangles in (10000, 100000)))
    yield Row("An STL of 100,000 triangles, time over that of 10,000", large.seconds / small.seconds, "times", most=12,
              detail=against(large.seconds, small.seconds))
