#!/usr/bin/env bats
# The periodic Gmsh example.
load common

# mesh X Y Z OPTION...: makes mesh.json from a part that fills this box.
mesh() {
    tpms2step "${@:4}" -o part.step
    gmsh -3 "$ROOT/examples/periodic/periodic.geo" -setstring part "$PWD/part.step" -format msh22 -o part.msh >log 2>&1
    run -1 grep Error log
    python3 "$ROOT/tests/support/periodic.py" part.msh "${@:1:3}" >mesh.json
    holds mesh.json '.least_volume > 0 and .unpaired == [0, 0, 0] and (.side_triangles | length > 0 and all(. > 20))'
}

@test "a gyroid cell gets a periodic tetrahedral mesh" {
    mesh 10 10 10 gyroid --cell-size 10 --thickness 1
    holds mesh.json '.volume | near(309.1444 - 4 * 3.14159 / 3; 3)'
    grep -q '^[$]Periodic' part.msh
    grep -q '"z1"' part.msh
}

@test "so does a network of several cells, with a phase" {
    mesh 8 4 4 primitive --cell-size 4 --cells 2x1x1 --part network-a --density 0.4 --phase 0.13,0.25,0.6
    holds mesh.json '.volume | near(0.4 * 128; 2)'
}

@test "a part that is not whole cells is refused" {
    tpms2step primitive --size 10x10x8 -o part.step
    run -1 gmsh -3 "$ROOT/examples/periodic/periodic.geo" -setstring part "$PWD/part.step" -o part.msh
    [[ $output == *'not a box of whole cells'* ]]
}
