#!/usr/bin/env bats
# The five stages together, judged by Open CASCADE against closed forms.
# shellcheck disable=SC2016 # the dollar signs belong to jq
load common

# Area and Euler characteristic in the unit cell, and patches per wall and cell.
declare -gA FACTS=([gyroid]='[3.091443798779, -8, 24]' [diamond]='[3.837784713513, -16, 48]'
    [primitive]='[2.345102884044, -4, 12]')

# sheet SURFACE CELL LOW HIGH TOLERANCE CELLS CLIP: makes a.json, and checks the topology and the volume.
# The volume between a minimal surface and its offset d is A d + 2 pi chi d^3 / 3.
sheet() {
    nets "$1" --cell-size "$2" --offsets "$3,$4" --tolerance "$5" | t2s-assemble --cells "$6" --clip "$7" | t2s-step >a.step
    step-import a.step >a.json
    holds a.json "${FACTS[$1]} as [\$area, \$chi] | [$2, $3, $4, $5, ${6//x/*}]"' as [$cell, $low, $high, $tolerance, $n]
        | def below($d): $area * $cell * $cell * $d + 2 * 3.14159265358979 * $chi * $d * $d * $d / 3;
        (.area * $tolerance) as $within | (.volume | near($n * (below($high) - below($low)); $within))
        and .open_edges == 0 and .nonmanifold_edges == 0 and (.edge_tolerance | at_most(1e-5 * $cell))'
}

smooth() {
    holds a.json '.seams > 0 and (.seam_angle | at_most(1e-6)) and (.seam_curvature | at_most(1e-4))'
}

@test "whole patches of each surface make one smooth solid with few control points" {
    for surface in gyroid diamond primitive; do
        sheet $surface 10 -0.5 0.5 0.001 2x1x1 none
        smooth
        holds a.json ".solids == 1 and .max_poles <= 64 and .spline_faces > 4 * ${FACTS[$surface]}[2]"
    done
}

@test "a box of whole cells has the volume of its cells" {
    for surface in gyroid diamond primitive; do
        sheet $surface 7 -0.2 0.45 0.0007 1x1x1 box
        smooth
        holds a.json '.plane_faces >= 6 and ([.box, [0, 0, 0, 7, 7, 7]] | transpose | all(.[0] - .[1] | near(0; 7e-4)))'
    done
}

@test "rounding keeps seams smooth near the fold" {
    sheet gyroid 10 -1.69 1.69 0.001 1x1x1 none
    smooth
    sheet primitive 6 0.1 1.25 0.0006 1x1x1 none
    smooth
}

@test "rounding keeps seams smooth at any cell size and tolerance" {
    sheet primitive 0.05 -0.002 0.003 0.000005 1x1x1 none
    smooth
    sheet primitive 5800 -300 300 58 1x1x1 none
    smooth
    sheet gyroid 10 -0.5 0.5 0.00001 1x1x1 none
    smooth
}

@test "interpolation keeps its seams within 1e-3 rad" {
    t2s-sample primitive | t2s-refine | t2s-fit --interpolate | t2s-assemble --clip none | t2s-step >a.step
    step-import a.step >a.json
    holds a.json '.solids == 1 and .max_degree == 3 and .seams > 0 and (.seam_angle | at_most(1e-3))'
}

@test "binary, CSV and gzip between the stages give the same STEP file" {
    nets gyroid | t2s-assemble --cells 2x1x1 | t2s-step >binary.step
    t2s-sample gyroid --csv | t2s-refine --csv | t2s-fit --csv | t2s-assemble --cells 2x1x1 --csv | t2s-step | cmp - binary.step
    t2s-sample gyroid -o samples.gz
    t2s-refine samples.gz --csv | gzip | t2s-fit -o nets.gz
    t2s-assemble nets.gz --cells 2x1x1 --csv -o brep.gz
    t2s-step brep.gz | cmp - binary.step
    step-import --text binary.step
}

@test "instances have the volume of the block, in a small file" {
    nets gyroid >nets.t2s
    t2s-assemble nets.t2s --cells 20 --instances | t2s-step >large.step
    [ "$(wc -c <large.step)" -lt 10000000 ]
    [ "$(grep -c NEXT_ASSEMBLY_USAGE_OCCURRENCE large.step)" -eq 8000 ]
    t2s-assemble nets.t2s --cells 3x2x1 --instances | t2s-step >a.step
    step-import --properties a.step >a.json
    holds a.json 'all(.volume, (.properties | map(.volume) | max); near(6 * (309.1443798779 - 4 * 3.14159265 / 3); 6 * 620 * 0.001))
        and ([.box, [0, 0, 0, 30, 20, 10]] | transpose | all(.[0] - .[1] | near(0; 1e-3)))'
}

@test "translates share their pcurves" {
    nets gyroid >nets.t2s
    for cells in 3 4; do
        t2s-assemble nets.t2s --cells $cells | t2s-step >$cells.step
        grep -o DEFINITIONAL_REPRESENTATION $cells.step >$cells.count
    done
    cmp 3.count 4.count
    t2s-assemble nets.t2s --cells 4 --clip none | t2s-step >a.step
    grep -o DEFINITIONAL_REPRESENTATION a.step >shared
    grep -o PCURVE a.step >pcurves
    # Four sides on each of 48 walls in 64 cells. A side runs either way, and a line has a range of its own.
    [ "$(wc -l <pcurves)" -ge $((4 * 48 * 64)) ]
    [ "$(wc -l <shared)" -le $((4 * 48)) ]
}

@test "validation properties agree with Open CASCADE's integrals" {
    while read -r -a options; do
        tpms2step "${options[@]}" -o a.step
        step-import --properties a.step >a.json
        holds a.json '.properties | length > 0 and all(.integrated as $own | (.area / $own.area | near(1; 1e-5))
            and (.volume == null and $own.volume == null or (.volume / $own.volume | near(1; 1e-5)))
            and ([.centroid, $own.centroid] | transpose | all(.[0] - .[1] | near(0; 1e-4))))'
    done <<'END'
primitive --clip sphere --phase 0.1,0.2,0.3
primitive --clip cylinder --part surface --phase 0.1,0.2,0.3
primitive --form nodal --part network-a --thickness 0.6+0.08*z
primitive --warp x+z*z/30;y;z
primitive --cells 1x1x2 --instances --phase 0.1,0.2,0.3
END
}

@test "a clipped sheet takes Boolean operations" {
    nets gyroid | t2s-assemble --largest | t2s-step >a.step
    step-import --boolean a.step >a.json
    holds a.json '.boolean_loss | at_most(1e-4)'
}
