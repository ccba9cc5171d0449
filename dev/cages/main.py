"""Derives trigonometric surfaces from their formulas, and writes them into the C file of all surfaces.

    main.py SURFACES.toml nodal_data.c [NAME...]

It derives the named surfaces and those that the file lacks, and keeps the others.
"""

import logging
import re
import sys
import tomllib
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import offsets
from cage import face_counts, side_keeping_cage
from candidates import Scene
from formula import Array, Formula, parse
from group import find_group
from levels import euler_characteristic, find_levels, share_series
from nets import moved_net, walls
from search import best_cage

UNIT = 100000  # NODAL_UNIT
ROUNDS = 12


def braces(items: Iterable) -> str:
    return "{" + ", ".join(str(item) if np.isscalar(item) else braces(item) for item in items) + "}"


def table(declaration: str, rows: Iterable[str]) -> str:
    return f"static const {declaration}[] = {{\n" + "".join(f"    {row},\n" for row in rows) + "};\n"


def net_text(net: Array) -> str:
    """One control point a line."""
    lines = (",\n      ".join(braces(point).replace(" ", "") for point in row) for row in net)
    return "{{" + "},\n     {".join(lines) + "}}"


def identifier(name: str) -> str:
    return name.upper().replace("-", "_")


def surface_text(name: str, keys: dict) -> str:
    formula = Formula(parse(keys["formula"]))
    group, levels = find_group(formula), find_levels(formula)
    middle, balanced = float(levels.at(0)), bool(group.sides.min() < 0)
    scene = Scene(formula, group, middle, euler_characteristic(formula, middle))
    cage, nets = best_cage(scene, levels, 1 if "minimal_steps" in keys else keys.get("rounds", ROUNDS))
    counts = face_counts(group, cage)

    points = walls(formula, levels, nets, levels.stage(0), offsets.SITES)
    area, bending = offsets.integrals(formula, points, counts)
    below, above = (offsets.greatest_offset(formula, group, points, side) for side in (-1, 1))
    if balanced:
        below, above, bending = min(below, above), min(below, above), 0

    prefix, generators = identifier(name), group.generators()
    text = table(f"NodalTerm {prefix}_TERMS", map(braces, formula.terms))
    text += table(f"Motion {prefix}_GENERATORS", map(braces, generators))
    fields = {
        "name": f'"{name}"',
        "formula": f'"{keys["formula"]}"',
        "term_count": len(formula.terms),
        "terms": f"{prefix}_TERMS",
        "generator_count": len(generators),
        "generators": f"{prefix}_GENERATORS",
        "euler": scene.euler,
        "offsets": f"{{{-below:.7f}, {above:.7f}}}",
        "levels": braces((levels.low, levels.high)),
        "area": f"{area:.8f}",
        "bending": f"{bending:.8f}",
        "share": braces(f"{term:.8f}" for term in share_series(formula, levels, balanced)),
    }
    if "minimal_steps" in keys:
        fields["minimal_steps"] = keys["minimal_steps"]
    else:
        kept = [moved_net(group, motion, nets[quad]) for quad, motion in side_keeping_cage(group, cage)]
        text += table(f"NodalNet {prefix}_NETS", (net_text(np.round(net * UNIT).astype(int)) for net in kept))
        fields |= {"quad_count": len(kept), "nets": f"{prefix}_NETS"}
    lines = "".join(f"    .{key} = {value},\n" for key, value in fields.items())
    return f"{text}static const NodalSurface {prefix} = {{\n{lines}}};\n"


def file_text(sections: dict[str, str]) -> str:
    head = "/* Written by `make cages` from dev/cages/surfaces.toml. */\n"
    head += '#include "tpms/nodal_data.h"\n\n/* clang-format off */\n'
    pointers = "".join(f"    &{identifier(name)},\n" for name in sections)
    tail = f"const NodalSurface *const NODAL_SURFACES[] = {{\n{pointers}    NULL,\n}};\n"
    return "\n".join([head, *(f"/* {name} */\n{text}" for name, text in sections.items()), tail])


def update(listing: Path, target: Path, names: list[str]) -> None:
    surfaces = tomllib.loads(listing.read_text())
    known = dict(re.findall(r"\n/\* (\S+) \*/\n(.*?\n)(?=\n)", target.read_text(), re.DOTALL))
    for name in names + list(surfaces):
        if "formula" not in surfaces.get(name, {}) or not re.fullmatch(r"[a-z][a-z0-9-]{0,62}", name):
            raise ValueError(f"{listing} needs a formula for '{name}', and names of a-z, 0-9 and -")
    for name, keys in surfaces.items():
        if name in names or name not in known:
            logging.info("%s", name)
            known[name] = surface_text(name, keys)
        target.write_text(file_text({key: known[key] for key in surfaces if key in known}))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    try:
        update(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
    except (OSError, ValueError) as error:
        sys.exit(f"cages: {error}")
