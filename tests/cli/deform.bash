# What the tests of t2s-grade and t2s-warp share.
# shellcheck disable=SC2016 # the dollar signs belong to jq

# sound NAME OPTION...: makes NAME.t2s and NAME.step, with t2s-info's view in NAME.info and the importer's in NAME.json.
sound() {
    tpms2step "${@:2}" -o "$1.t2s"
    t2s-info --json "$1.t2s" >"$1.info"
    holds "$1.info" '.tolerance as $tolerance | (.error_bound | at_most($tolerance)) and (.seam_angle | at_most(1e-3))'
    t2s-step "$1.t2s" -o "$1.step"
    step-import --points "$1.points" "$1.step" >"$1.json"
    holds "$1.json" ".open_edges == 0 and .nonmanifold_edges == 0
        and (.edge_tolerance | at_most($(jq .tolerance "$1.info")))"
}

# measured NAME OPTION...: the same without an import.
measured() {
    tpms2step "${@:2}" -o "$1.t2s"
    t2s-info --json "$1.t2s" >"$1.info"
    holds "$1.info" '.tolerance as $tolerance | (.error_bound | at_most($tolerance)) and (.seam_angle | at_most(1e-3))'
}

# within_bound NAME THICKNESS INSIDE [INVERSE]: the imported walls are as close to the true ones as the stream says.
within_bound() {
    python3 "$ROOT/tests/support/wall_distance.py" "$1.points" "${@:2}" >"$1.distance"
    holds "$1.distance" ".count > 200 and (.distance | at_most($(jq .error_bound "$1.info")))"
}

# refused_job STATUS PATTERN OPTION...: tpms2step refuses, and its message matches an extended expression.
refused_job() {
    refused "$1" . tpms2step "${@:3}"
    grep -Eq -e "$2" message
}

# meshes NAME: Gmsh fills NAME.step with tetrahedra, and Booleans on it are valid.
meshes() {
    gmsh -3 "$1.step" -clmax 1 -o "$1.msh" >"$1.log" 2>&1
    run ! grep -E 'Error|No elements in volume' "$1.log"
    grep -q 'Done meshing 3D' "$1.log"
    step-import --boolean "$1.step" >"$1.boolean"
    holds "$1.boolean" '.boolean_loss | at_most(1e-4)'
}
