#!/usr/bin/env bats
# t2s-assemble: clips, parts, degenerate cuts and bodies. Volumes come from closed forms.
# shellcheck disable=SC2016 # the dollar signs belong to jq and awk
load common

# measure OPTION...: tpms2step's B-rep in part.t2s, and its description in info.json.
measure() {
    tpms2step "$@" -o part.t2s
    t2s-info --json part.t2s >info.json
}

# solid CELL OPTION...: also imports it, into found.json. Edges must fit within 1e-5 of the cell.
solid() {
    measure --cell-size "$@"
    t2s-step part.t2s -o part.step
    step-import part.step >found.json
    holds found.json ".open_edges == 0 and .nonmanifold_edges == 0 and (.edge_tolerance | at_most($1 * 1e-5))
        and (.seam_angle | at_most(1e-6)) and (.seam_curvature | at_most(1e-4))"
}

# The length of the clip shape's move, in mm.
moved() {
    t2s-cat --csv part.t2s | awk -F, '$1 == "block" { print sqrt($12 * $12 + $13 * $13 + $14 * $14) }'
}

@test "a gyroid sheet with cell 4 and density 0.1" {
    solid 4 gyroid --density 0.1 --cells 2x1x1
    holds found.json '(.volume / 128 | near(0.1; 0.001)) and [.box[] * 1e6 | round | fabs] == [0, 0, 0, 8e6, 4e6, 4e6]'
}

@test "a gyroid network with cell 4 and density 0.15" {
    solid 4 gyroid --density 0.15 --part network-a --cells 2x1x1
    holds found.json '.volume / 128 | near(0.15; 0.001)'
}

@test "a 5x5x5 gyroid sheet with cell 7 and density 0.3" {
    measure gyroid --cell-size 7 --density 0.3 --cells 5
    holds info.json '.volume / 42875 | near(0.3; 0.001)'
    t2s-step part.t2s -o part.step
    step-import --text part.step
}

@test "offset 0 halves the cell, through vertices and along edges, without a move" {
    for surface in gyroid diamond primitive; do
        solid 10 $surface --density 0.5 --part network-a
        holds found.json '.volume | near(500; 0.4)'
        [ "$(moved)" = 0 ]
    done
}

@test "a cut that touches a saddle moves by less than the tolerance" {
    for job in 'gyroid 1/8' 'diamond 1/8' 'primitive 1/4'; do
        read -r surface phase <<<"$job"
        solid 10 "$surface" --offsets 0 --part network-b --phase "$phase,$phase,$phase"
        holds found.json '.volume | near(500; 0.4)'
        moved >moved.json
        holds moved.json '. > 0 and at_most(0.0005)'
    done
}

@test "Gmsh fills a solid whose caps graze its wall" {
    tpms2step gyroid --density 0.5 --part network-a --phase 1/8,1/8,1/8 -o part.step
    gmsh -3 part.step -o part.msh >log 2>&1
    run -1 grep Error log
    grep -Eq '[0-9]+ nodes [0-9]+ elements' log
}

@test "an edge of the box may lie in the wall, even at the least tolerance" {
    solid 10 diamond --offsets 0 --part network-a --phase 1/8,3/8,0 --size 5 --tolerance 1e-5
    holds found.json '.volume | near(62.5; 0.001)'
}

@test "a sheet of 0.005 cell is closed" {
    solid 10 gyroid --thickness 0.05 --phase 1/4,1/8,0
    holds found.json '.volume | near(309.1443799 * 0.05 - 16 * 2 * 3.14159265 / 3 * pow(0.025; 3); 0.6)'
}

@test "three named parts fill a cylinder and a sphere" {
    solid 10 primitive --part sheet,network-a,network-b --size 9x12x5 --clip cylinder
    holds found.json '(.volume / (3.14159265 * 4.5 * 4.5 * 5) | near(1; 1e-4)) and .cylinder_faces > 0
        and (["sheet", "network-a", "network-b"] - .names) == []'
    solid 10 gyroid --part sheet,network-a,network-b --size 7 --clip sphere
    holds found.json '(.volume / (3.14159265 * 343 / 6) | near(1; 1e-4)) and .sphere_faces > 0 and .plane_faces == 0'
}

@test "whole patches make one solid in any block" {
    for surface in gyroid diamond primitive; do
        nets $surface >nets.t2s
        for cells in 1 2x1x1 1x2x1 1x1x2 2x2x1 1x2x2 2x1x2 3; do
            t2s-assemble --clip none --cells $cells nets.t2s >part.t2s
            t2s-info --json part.t2s >info.json
            holds info.json '.bodies == 1'
            # At a pinch, four gap patches would meet in one line, and their vertices would have two rims.
            t2s-cat --csv part.t2s | awk -F, '$1 == "edge" { edges++; twice += seen[$6 < $7 ? $6 "," $7 : $7 "," $6]++ }
                END { exit twice || !edges }'
        done
    done
}

@test "opposite sides of a box of whole cells are translates" {
    for job in 'gyroid --thickness 1' 'diamond --offsets 0 --part network-a' 'primitive --phase 0.3,0.1,0.7'; do
        # shellcheck disable=SC2086 # the job is several words
        tpms2step $job --cells 2x1x3 -o part.t2s
        t2s-cat --csv part.t2s | python3 "$ROOT/tests/support/opposite.py"
    done
}

@test "chips are kept and reported, and --largest drops them" {
    nets gyroid >nets.t2s
    t2s-assemble nets.t2s 2>message | t2s-info --json >all.json
    holds all.json '.bodies == 3 and [.body_list[].name] == ["sheet", "sheet-2", "sheet-3"]'
    [ "$(wc -l <message)" -eq 1 ]
    grep -q -- 'chips.*--largest' message
    t2s-assemble --largest nets.t2s 2>message | t2s-info --json >one.json
    holds one.json ".bodies == 1 and (.volume | near($(jq '[.body_list[].volume] | max' all.json); 1e-9))"
    [ ! -s message ]
}

@test "a lattice that falls apart says so, with the share that --largest drops" {
    # The slab holds one ring of the sheet in each cell, and half a ring in half a cell.
    for job in '30x30x2 9 11 89' '25x10x2 3 40 60'; do
        read -r size bodies kept dropped <<<"$job"
        tpms2step primitive --size "$size" -o part.t2s 2>message
        grep "sheet falls apart into $bodies .* holds $kept % of its volume.*--largest would drop $dropped %" message
        run -1 grep chips message
        tpms2step primitive --size "$size" --largest -o part.t2s 2>message
        grep "sheet falls apart into $bodies .*--largest drops $dropped % of its volume" message
    done
    tpms2step primitive --size 25x10x2 --part network-b,network-a -o part.t2s 2>message
    grep 'network-a falls apart into 3 .* 60 %' message
    run -1 grep network-b message
}

@test "the share of a graded lattice that falls apart is that of its volume" {
    job=(primitive --size 30x10x2 --thickness '0.2+x/50')
    tpms2step "${job[@]}" -o part.step 2>message
    step-import part.step >found.json
    dropped=$(jq '100 - 100 * (.volumes | max / add) | round' found.json)
    grep "falls apart into 3 .* would drop $dropped %" message
    tpms2step "${job[@]}" --largest -o part.t2s 2>message
    grep "drops $dropped % of its volume" message
}

@test "the second wall of a surface is no chip" {
    # The primitive's two walls are congruent.
    tpms2step primitive --part surface -o part.t2s 2>message
    [ ! -s message ]
    tpms2step primitive --part surface --largest -o part.t2s 2>message
    grep 'drops 50 % of its area' message
    tpms2step gyroid --part surface -o part.t2s 2>message
    grep 'two walls and loose chips; --largest would keep one wall' message
}

@test "instances are judged as the block that they fill" {
    nets primitive --density 0.15 --part network-b >nets.t2s
    for cells in 1x1x14 2x3x1; do
        t2s-assemble nets.t2s --phase 1/8,1/8,1/8 --cells $cells | t2s-info --json >info.json
        expected=$(jq -r '"\(.bodies) separate bodies, and the largest holds " +
            "\(1000 * ([.body_list[].volume] | max) / .volume | round / 10) %"' info.json)
        t2s-assemble nets.t2s --phase 1/8,1/8,1/8 --cells $cells --instances -o part.t2s 2>message
        grep -F "network-b is $expected" message
    done
    tpms2step gyroid --cells 20 --instances -o part.t2s 2>message
    [ ! -s message ]
}

@test "a block that no wall cuts is all in one part" {
    # The primitive's formula is 3 at the origin, so the origin lies deep in network-b.
    solid 10 primitive --size 1 --part network-a,network-b
    holds found.json '.names == ["network-b"] and .faces == 6 and (.volume | near(1; 1e-9))'
    solid 10 primitive --size 1 --phase 0.5,0.5,0.5 --part network-a --clip sphere
    holds found.json '.volume | near(3.14159265 / 6; 1e-6)'
    run -1 tpms2step primitive --size 1 -o empty.step
    [[ $output == *"holds none of sheet"* && ! -e empty.step ]]
}

@test "cavities become voids of the body around them" {
    python3 "$ROOT/tests/support/cubes.py" 8 6 4 2 | t2s-assemble --cells 2x1x1 | t2s-step >part.step
    step-import part.step >found.json
    holds found.json '.voids == 8 and ([.volumes[] | round] | sort) == [8, 8, 56, 56, 152, 152, 296, 296, 976]'
}

@test "a clipped surface is open along its cuts only" {
    measure gyroid --offsets 0 --part surface --cells 2x1x1
    holds info.json '(.area | near(2 * 309.1443799; 0.05)) and .cap_faces == 0'
    t2s-step part.t2s -o part.step
    step-import part.step >found.json
    holds found.json '.solids == 0 and .open_edges > 0 and .nonmanifold_edges == 0'
}

@test "wrong blocks are usage errors" {
    nets gyroid --part network-a >nets.t2s
    while IFS='|' read -r options message; do
        # shellcheck disable=SC2086 # several words
        run -2 t2s-assemble nets.t2s $options -o out.t2s
        [[ $output == *"$message"* && ${#lines[@]} -eq 1 && ! -e out.t2s ]]
    done <<'END'
--clip none|cannot close network-a
--clip cone|cylinder
--cells 0|positive
--cells 2 --size 20|exclude
--cells 1001x1x1|the limit is 1000
--cells 101|the limit is 1000000
--size 1um|the least is
--phase 0.5|--phase
--instances --clip sphere|--instances needs
--instances --size 15|--instances needs
--instances --largest|exclude
END
}

@test "nets that do not meet are refused" {
    nets gyroid | t2s-cat --csv | awk -F, -v OFS=, '$1 == "net" && !done++ { $NF += 0.1 } 1' >moved.csv
    run -1 t2s-assemble moved.csv -o out.t2s
    [[ $output == *"linked but about"* && ! -e out.t2s ]]
}
