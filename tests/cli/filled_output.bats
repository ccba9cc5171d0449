#!/usr/bin/env bats
# What t2s-info, t2s-mesh, t2s-view and t2s-step make of shapes, and of lattices that fill them.
# shellcheck disable=SC2016 # the dollar signs belong to jq
load common

PI=3.141592653589793
WATERTIGHT='.open_edges == 0 and .crowded_edges == 0 and .degenerate == 0 and .wrong_normals == 0'

tube() {
    t2s-shape --size 10 --clip cylinder --bore 4 "$@"
}

@test "t2s-info lists the zones and the faces of a shape" {
    tube --skin 1 --open z | t2s-info --json >a.json
    holds a.json "(.volume | near(210 * $PI; 1e-6)) and (.area | near(182 * $PI; 1e-6))
        and .stage == \"shape\" and .solids == 1 and (.size[] | near(10; 1e-5))
        and ([.zone_list[] | select(.fill == \"lattice\").volume] | add | near(70 * $PI; 1e-6))
        and (.face_list[3].area | near(40 * $PI; 1e-6)) and (.face_list[2].centroid[2] | near(10; 1e-6))"
    holds a.json '[.face_list[] | [.number, .surface, .side]] ==
        [[1, "cylinder", "side"], [2, "plane", "z-"], [3, "plane", "z+"], [4, "cylinder", "bore"]]'
    tube | t2s-info | grep -F '3, surface plane, side z+, area 65.97345 mm^2'
}

@test "a shape is meshed, drawn and written without its zones" {
    tube --skin 1 -o a.t2s
    t2s-mesh --chord 0.01 a.t2s -o a.stl
    python3 "$ROOT/tests/support/stl.py" a.stl >a.json
    holds a.json "$WATERTIGHT and .euler == 0 and (.volume | near(210 * $PI; 1.4 * $PI))"
    t2s-step a.t2s -o a.step
    step-import a.step >a.json
    holds a.json ".solids == 1 and .open_edges == 0 and (.volume | near(210 * $PI; 1e-4))"
    t2s-view --pixels 200 a.t2s -o a.png
    # The same picture but for the number of the top face.
    t2s-cat --csv a.t2s | awk -F, -v OFS=, '$1 == "solid-face" && $10 == 3 { $10 = 38 } 1' |
        t2s-view --pixels 200 -o b.png
    run -1 cmp -s a.png b.png
    refused 2 'a shape has none' t2s-view --show deviation a.t2s
    refused 1 't2s-shape' t2s-info a.step
    refused 1 't2s-shape' t2s-view a.stl
}

@test "the parts of a turned lattice in a tube add up, and mesh watertight" {
    nets gyroid --cell-size 16 --reserve --part sheet,network-a,network-b |
        t2s-assemble --size 10 --clip cylinder --bore 4 --rotate 10,20,30 -o a.t2s
    t2s-info --json a.t2s >info.json
    holds info.json '.bore == 4 and .rotation == [10, 20, 30] and .corner == [0, 0, 0] and .pockets == 0
        and ([.parts[].density] | add | near(1; 1e-5)) and (.seam_angle | at_most(1e-6))'
    t2s-mesh --chord 0.1 a.t2s -o a.stl
    python3 "$ROOT/tests/support/stl.py" a.stl >a.json
    holds a.json "$WATERTIGHT and .shells == $(jq .shells info.json)"
}

@test "the walls of a turned lattice deviate by less than the tolerance" {
    nets gyroid --cell-size 16x14x18 --tolerance 0.0016 --reserve |
        t2s-assemble --size 20x10x10 --phase 0.1,0.2,0.3 --rotate 10,20,30 |
        t2s-view --show deviation --pixels 200 -o a.png
    grep -aoE 'deviation from \S+ to \S+' a.png | jq -R 'split(" ") | [.[2, 4] | tonumber]' >range.json
    holds range.json '.[0] < .[1] and (.[] | near(0; 0.0016))'
}

@test "a closed skin seals the gyroid's two channels" {
    nets gyroid --reserve | t2s-assemble --size 14 --skin 1 --phase 0.13,0.21,0.07 -o a.t2s
    t2s-info --json a.t2s >a.json
    t2s-step a.t2s -o a.step
    step-import a.step >import.json
    holds a.json ".pockets >= 2 and .pockets == $(jq .voids import.json) and .parts[0].pockets == .pockets
        and .body_list[0].pockets == .pockets and (.density * 2744 | near($(jq .volume import.json); 0.03))"
}

@test "the cones and splines of a screw reach every output" {
    screw=/usr/share/opencascade/data/step/screw.step
    t2s-shape "$screw" -o shape.t2s
    t2s-info --json shape.t2s >shape.json
    holds shape.json "[.face_list[] | select(.surface == \"cone\")] | length == $(grep -c CONICAL_SURFACE "$screw")"
    nets gyroid --cell-size 24 --reserve | t2s-assemble --shape shape.t2s -o a.t2s
    t2s-cat --table faces a.t2s | grep -c ',cone,'
    t2s-info --json a.t2s >info.json
    t2s-mesh --chord 0.1 a.t2s -o a.stl
    python3 "$ROOT/tests/support/stl.py" a.stl >a.json
    holds a.json "$WATERTIGHT and .shells == $(jq .shells info.json)"
    t2s-step a.t2s -o a.step
    grep -q CONICAL_SURFACE a.step
    step-import a.step >a.json
    holds a.json ".open_edges == 0 and (.volume / $(jq .volume info.json) | near(1; 1e-4))
        and (.edge_tolerance | at_most(0.0024 + 2 * $(jq .edge_gap shape.json)))"
}
