"""Measures speed, size and memory in one run, and prints them as a Markdown table. See docs/performance.md."""
import argparse
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator, NamedTuple, Optional, Sequence

MEGA = 1e6
MARKED = re.compile(r"(<!-- make bench -->\n).*(<!-- end of make bench -->)", re.S)
Command = Sequence[str]


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process


class Row(NamedTuple):
    what: str
    value: float
    unit: str
    least: Optional[float] = None
    most: Optional[float] = None
    detail: str = ""

    def markdown(self) -> str:
        goal = f"at least {self.least:g}" if self.least else f"at most {self.most:g}" if self.most else ""
        missed = not (self.least or 0) <= self.value <= (self.most or self.value)
        value = f"{self.value:.{1 if self.value >= 10 else 2}f} {self.unit}"
        return f"| {self.what} | {value} | {goal}{' **(missed)**' * missed} | {self.detail} |"


def once(command: Command, output: Path) -> Cost:
    """Standard output goes to a new file, and no earlier write is still on its way to the disk."""
    if output.is_file():
        output.unlink()
    os.sync()
    with output.open("wb") as file, tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=file, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            messages.seek(0)
            sys.exit(f"{' '.join(command)} failed: {messages.read().decode()}")
    return Cost(seconds, usage.ru_maxrss * 1024 / MEGA)


def in_turns(runs: int, *jobs: tuple[Command, Path]) -> list[Cost]:
    """The median time and the highest peak of each job. They take turns, so that noise falls on all alike."""
    rounds = [[once(command, output) for command, output in jobs] for _ in range(runs)]
    return [Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs)) for costs in zip(*rounds)]


def gyroid(cells: int, kind: str = "uniform") -> Command:
    height = 10 * cells
    options: dict[str, list[str]] = {
        "uniform": [], "unclipped": ["--clip", "none"], "instances": ["--instances"],
        "graded": ["--thickness", f"0.6+0.8*z/{height}"],
        "warped": ["--warp", f"x*(1+z/{2 * height});y*(1+z/{2 * height});z"]}
    return ["tpms2step", "gyroid", "--cells", str(cells)] + options[kind]


def against(a: float, b: float) -> str:
    return f"{1000 * a:.0f} ms against {1000 * b:.0f} ms"


def baseline_rows(scratch: Path, runs: int) -> Iterator[Row]:
    ours = scratch / "ours.step"
    for kind, least in (("unclipped", 50), ("uniform", 50), ("graded", 10), ("warped", 10)):
        [cost] = in_turns(runs, (gyroid(4, kind), ours))
        sewing = float(subprocess.check_output(["sew", ours, scratch / "sewn.step"]))
        yield Row(f"4x4x4 {kind}, faster than the baseline", sewing / cost.seconds, "times", least=least,
                  detail=against(cost.seconds, sewing))


def file_rows(scratch: Path, runs: int) -> Iterator[Row]:
    ours = scratch / "ours.step"
    [cost] = in_turns(runs, (gyroid(1), ours))
    yield Row("One cell, from options to STEP", 1000 * cost.seconds, "ms", most=50)
    cost, copy = in_turns(runs, (gyroid(10), ours), (["cat", str(ours)], scratch / "copy.step"))
    yield Row("10x10x10, slower than `cat`", cost.seconds / copy.seconds, "times", most=5,
              detail=against(cost.seconds, copy.seconds))
    yield Row("10x10x10, STEP per cell", ours.stat().st_size / 1000 / 10**3, "kB", most=200)
    once(gyroid(20, "instances"), ours)
    yield Row("20x20x20 with `--instances`, STEP", ours.stat().st_size / MEGA, "MB", most=10)


def scale_rows(runs: int) -> Iterator[Row]:
    nowhere = Path(os.devnull)
    for kind, repeats in (("uniform", runs), ("graded", 1)):
        small, large = in_turns(repeats, (gyroid(10, kind), nowhere), (gyroid(20, kind), nowhere))
        yield Row(f"20x20x20 {kind}, time per cell over that of 10x10x10", large.seconds / 8 / small.seconds, "times",
                  most=1.3, detail=f"{large.seconds / 8:.3f} ms against {small.seconds:.3f} ms")
        yield Row(f"20x20x20 {kind}, largest process", large.megabytes, "MB", most=200)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*: (.*)", info.read_text() if info.exists() else "", re.M)
    return (f"{os.cpu_count()} processors ({model[1] if model else platform.machine()}), {platform.system()}, "
            f"with a load of {os.getloadavg()[0]:.1f} at the start")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=7, help="how often each short job is timed")
    parser.add_argument("--update", type=Path, help="the page whose marked table is replaced")
    arguments = parser.parse_args()
    lines = [f"On {machine()}:", "", "| gyroid sheet | measured | goal | detail |", "|---|---|---|---|"]
    print(*lines, sep="\n")
    with tempfile.TemporaryDirectory(prefix="t2s-bench-") as folder:
        runs = arguments.runs
        for rows in (file_rows(Path(folder), runs), baseline_rows(Path(folder), runs), scale_rows(runs)):
            for row in rows:
                lines.append(row.markdown())
                print(lines[-1], flush=True)
    if arguments.update:
        page, found = MARKED.subn(lambda m: m[1] + "\n".join(lines) + "\n" + m[2], arguments.update.read_text())
        if not found:
            sys.exit(f"{arguments.update} has no marked table")
        arguments.update.write_text(page)


if __name__ == "__main__":
    main()
