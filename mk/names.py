"""Fails if two types in lib/ and tools/ share a name, or if source files call one another in a circle.

It reads the sources as clang-format leaves them: a definition starts and ends in the first column.
"""

import re
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

NOT_CODE = re.compile(r"""/\*.*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.S)
TYPE_NAMES = (
    r"^typedef [^;{]*\{[^\n]*\} (\w+);",  # with a body, on one line
    r"^\} (\w+);",  # after a longer body
    r"^typedef (?!struct \w+ \w+;)[^;{]*?(\w+)(?:\[[^;]*\]|\([^;()]*\))?;",  # an alias or a function
    r"^(?:typedef )?struct (\w+) \{",
)
# A function or a table that other files can use.
EXPORTED = re.compile(r"^(?!static|typedef|extern|enum)\w[^;={}(\[]*?(\w+)(?:\([^;{]*\) \{|(?:\[\w*\])* =)", re.M)
# A plain word that is not called may be a variable of the same name.
REFERENCE = re.compile(r"(?<![.>\w])(?![a-z]+\b(?!\())\w+")


def shared_type_names(sources: dict[str, str]) -> list[str]:
    homes = defaultdict(set)
    for path, code in sources.items():
        for pattern in TYPE_NAMES:
            for name in re.findall(pattern, code, re.M):
                homes[name].add(path)
    return [
        f"{' and '.join(sorted(paths))}: each has a type {name}" for name, paths in sorted(homes.items()) if len(paths) > 1
    ]


def circles(sources: dict[str, str]) -> list[str]:
    units = {path: code for path, code in sources.items() if path.startswith("lib/") and path.endswith(".c")}
    home = {name: path for path, code in units.items() for name in EXPORTED.findall(code)}
    calls = {
        path: sorted({home[word] for word in REFERENCE.findall(code) if word in home} - {path})
        for path, code in units.items()
    }
    found: list[str] = []
    while True:
        try:
            TopologicalSorter(calls).prepare()
            return found
        except CycleError as error:
            circle = error.args[1][::-1]
            found.append(f"{' -> '.join(circle)}: these files call one another in a circle")
            calls[circle[0]].remove(circle[1])


def main() -> int:
    paths = sorted([*Path("lib").glob("*/*.[ch]"), *Path("tools").glob("*/*.[ch]")])
    sources = {str(path): NOT_CODE.sub("", path.read_text()) for path in paths}
    faults = shared_type_names(sources) + circles(sources)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
