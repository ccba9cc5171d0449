#!/usr/bin/env bats
# The general cutter: turned lattices, tubes, skins, exchangers and users' shapes.
# shellcheck disable=SC2016 # the variables in single quotes are jq's
load common

# Steiner's formula: the sheet of 1 mm in a cell of 10 mm has the volume A + pi chi / 6.
GYROID=304.955590 DIAMOND=375.400891 PRIMITIVE=232.415893
ALL=sheet,network-a,network-b

# made OPTION...: part.t2s, its description info.json, and the notes.
made() {
    tpms2step "$@" -o part.t2s 2>notes || { cat notes && false; }
    t2s-info --json part.t2s >info.json
    holds info.json '.tolerance as $most | .error_bound | at_most($most)'
}

# imports CONDITION: the import of part.t2s is valid and closed too.
imports() {
    t2s-step part.t2s -o part.step
    step-import part.step >import.json
    holds import.json ".open_edges == 0 and .nonmanifold_edges == 0 and ($1)"
}

mesh() {
    /usr/bin/python3 "$ROOT/tests/support/meshes.py" binary "$1"
}

# The vertices of each part, as {"0": [[x, y, z], ...], ...} in the order sheet, network-a, network-b.
vertices() {
    t2s-cat --csv part.t2s | jq -Rn 'reduce (inputs | split(",")) as $r ({};
        if $r[0] == "body" then .part = $r[-2] elif $r[0] == "vertex" then .[.part] += [$r[-3:] | map(tonumber)] else . end)'
}

@test "a lattice turned by quarters fills whole cells, although the sides lie in its mirror planes" {
    made primitive --rotate 90,0,180 --part $ALL
    holds info.json "(.volume | near(1000; 1e-4)) and (.parts[0].volume | near($PRIMITIVE; 0.05))"
    imports '.box | [.[0:3][], (.[3:6][] - 10)] | all(near(0; 1e-7))'
    made gyroid --rotate 0,270,0 --cells 2x1x1
    holds info.json ".volume | near(2 * $GYROID; 0.1)"
}

@test "the lattice turns about x, then y, then z, after its phase" {
    made primitive --levels 0.4 --part network-a --phase 0.1,0,0 --rotate 30,20,50 --size 9x9x9
    vertices >vertices.json
    holds vertices.json 'def turn($a; $b; $degrees): ($degrees * (1 | atan) / 45) as $t | . as $p
            | .[$a] = $p[$a] * ($t | cos) - $p[$b] * ($t | sin) | .[$b] = $p[$a] * ($t | sin) + $p[$b] * ($t | cos);
        [.["1"][] | select([.[] | select(. < 1e-6 or . > 9 - 1e-6)] | length < 3)
            | turn(0; 1; -50) | turn(2; 0; -20) | turn(1; 2; -30) | .[0] -= 1 | map(. * 0.8 * (1 | atan) | cos) | add]
        | length > 20 and all(near(0.4; 2e-3))'
}

@test "three parts fill a tube, whose cylinders are exact" {
    made gyroid --size 16x16x6 --clip cylinder --bore 7 --part $ALL
    holds info.json '.volume | near((1 | atan) * (256 - 49) * 6; 1e-4)'
    imports '.cylinder_faces > 6'
    [ "$(sed -n 's/.*CYLINDRICAL_SURFACE(.*,\(.*\));/\1/p' part.step | sort -u | xargs)" = '3.5 8.' ]
}

@test "a sandwich is its core and its plates in one body, with one face on each plate" {
    made primitive --size 20x10x12 --skin 1 --open x,y
    [ ! -s notes ]
    holds info.json ".bodies == 1 and (.volume | near(400 + 2 * $PRIMITIVE; 0.1))"
    imports '.solids == 1 and .voids == 0'
    made primitive --size 5x5x12 --phase 0.25,0.25,0.1 --skin 1 --open x,y --part $ALL
    holds info.json '.volume | near(300; 1e-4)'
}

@test "a closed skin seals both networks, and says so" {
    made gyroid --size 12x12x12 --skin 1 --phase 0.1,0.1,0.1
    grep -E 'sheet encloses [0-9]+ sealed pockets of 695(\.[01])? mm\^3 in all' notes
    holds info.json ".bodies == 1 and (.volume | near(728 + $GYROID; 0.05))"
    imports '.solids == 1 and .voids >= 2 and .plane_faces > 6'
}

@test "in an exchanger the metal is one body, and each fluid keeps to its own sides" {
    made diamond --size 12x12x12 --skin 1 --open-a x --open-b y --part $ALL
    holds info.json ".parts[0].bodies == 1 and (.volume | near(1728; 1e-3)) and .parts[0].volume > 328 + $DIAMOND"
    vertices >vertices.json
    holds vertices.json 'def span: [transpose[] | min, max | . * 1e6 | round / 1e6];
        (.["1"] | span) == [0, 12, 1, 11, 1, 11] and (.["2"] | span) == [1, 11, 0, 12, 1, 11]'
    holds vertices.json '[.["1"][] as $a | .["2"][] | [., $a] | transpose | map(.[0] - .[1] | . * .) | add] | min > 0.99'
}

@test "Gmsh meshes an exchanger" {
    made gyroid --size 12x12x7 --skin 1 --open-a x --open-b y
    imports '.solids == 1'
    gmsh -3 part.step -clmax 1.5 -format msh22 -o part.msh >log 2>&1
    run -1 grep Error log
    python3 "$ROOT/tests/support/periodic.py" part.msh 12 12 7 >mesh.json
    holds mesh.json ".least_volume > 0 and (.volume / $(jq .volume info.json) | near(1; 0.02))"
}

@test "a skin follows a sphere and a bore" {
    made gyroid --size 9x9x9 --clip sphere --skin 0.5 --part network-a,sheet,network-b
    holds info.json '.volume | near((1 | atan) * 2 / 3 * 729; 1e-4)'
    made gyroid --size 12x12x5 --clip cylinder --bore 4 --skin 0.5 --open z --open-b bore --part $ALL
    holds info.json '.volume | near((1 | atan) * 128 * 5; 1e-4)'
}

@test "the screw has the volume of Open CASCADE's Boolean" {
    made gyroid --cell-size 7 --shape /usr/share/opencascade/data/step/screw.step
    holds info.json '.volume | near(1162.3; 1.1)'
}

@test "a mesh far from the origin is filled where it is" {
    mesh 'box(10, 20, 10, (5000, -3000, 70))' >box.stl
    made gyroid --shape box.stl
    holds info.json ".volume | near(2 * $GYROID; 0.1)"
    imports '.box | [., [5000, -3000, 70, 5010, -2980, 80]] | transpose | all(.[0] - .[1] | near(0; 1e-6))'
}

@test "holes and cavities smaller than a cell come out in the part that they lie in" {
    # The primitive's channels are centred on the corners and on the middle of the cell.
    mesh 'box(10, 10, 10) + [t[::-1] for at in ((4.5, 4.5, 4.5), (0.5, 0.5, 0.5)) for t in box(1, 1, 1, at)]' >box.stl
    made primitive --shape box.stl --part $ALL
    holds info.json "(.parts[0].volume | near($PRIMITIVE; 0.05)) and ([.parts[1, 2].volume] | all(near(499 - $PRIMITIVE / 2; 0.05)))"
    mesh 'mapped(revolved([(0.3, 4), (6, 4), (6, 6), (0.3, 6)], 12), lambda x, y, z: (x + 5, y + 5, z))' >washer.stl
    made primitive --shape washer.stl --part $ALL
    holds info.json '.volume | near(6 * (36 - 0.09); 1e-3)'
    imports '.volume | near(6 * (36 - 0.09); 1e-3)'
}

@test "a shape that no wall meets is all in one part, with a hint about units" {
    mesh 'box(1, 1, 1, (4.5, 4.5, 4.5))' >box.stl
    made primitive --levels -0.5,0.5 --shape box.stl --part $ALL
    grep 'the shape is 1 mm long, which is 0.1 cells; .*--shape-unit' notes
    holds info.json '.faces == 6 and .body_list[0].name == "network-a"'
    refused 2 'the shape is 2000 cells long in x; .*--shape-unit' tpms2step gyroid --shape box.stl --shape-unit m --cell-size 0.5
}

@test "--largest keeps the largest body in each solid" {
    mesh 'box() + box(at=(20, 0, 0))' >two.stl
    made gyroid --shape two.stl --phase 0.1,0.1,0.1 --largest
    holds info.json ".bodies == 2 and (.volume | near(2 * $GYROID; 12))"
    run -1 grep 'falls apart' notes
}

@test "the reserve is given back, and the walls stay within the whole tolerance" {
    nets primitive --reserve --tolerance 0.002 >nets.t2s
    t2s-info --json nets.t2s >info.json
    holds info.json '.error_bound | at_most(0.0015)'
    t2s-assemble nets.t2s --rotate 90,0,0 | t2s-info --json >info.json
    holds info.json '(.tolerance | near(0.002; 1e-12)) and (.error_bound | at_most(0.002))'
}

@test "options that do not go together are usage errors" {
    mesh 'box()' >box.stl
    refused 2 'excludes --cells' tpms2step gyroid --shape box.stl --cells 2
    refused 2 'needs --clip cylinder' tpms2step gyroid --bore 2
    refused 2 'leaves nothing' tpms2step gyroid --clip cylinder --bore 10
    refused 2 'no shape' tpms2step gyroid --clip none --rotate 10,0,0
    refused 2 'no shape' tpms2step gyroid --clip none --skin 1
    refused 2 'instances' tpms2step gyroid --skin 1 --instances
    refused 2 'instances' tpms2step gyroid --rotate 0,0,10 --instances
    nets gyroid >nets.t2s
    t2s-shape box.stl -o box.t2s
    refused 2 'give --skin to t2s-shape' t2s-assemble nets.t2s --shape box.t2s --skin 1
}

@test "a spline with a pole is filled, and its pcurves stop short of the pole" {
    volume=$(make-shape spline-sphere ball.step)
    made gyroid --cell-size 25 --phase 0.1,0.2,0.3 --shape ball.step --part $ALL
    imports ".volume / $volume | near(1; 1e-5)"
    grep -Eq '[(,]0\.(000000001|999999999)[,)]' part.step
}

@test "an edge of the shape may lie along a straight line of the wall" {
    made diamond --offsets 0 --cell-size 6.78 --phase 0.625,0.125,0.375 --size 8.27x5x4 --skin 0.5 --open-b x-,z \
        --part network-a,network-b
    holds info.json '.volume | near(8.27 * 20; 1e-4)'
    imports '.volume | near(8.27 * 20; 1e-3)'
}

@test "a pocket in a loose corner belongs to that body, although faces of the main one share its planes" {
    made diamond --levels=-0.41,0 --cell-size 20.91 --size 15x6.72x9.91 --skin 0.1 --open x- --open-a x+,y,z-
    holds info.json '[.body_list[] | .cavities // 0] == [0, 1]'
    imports '.solids == 2 and .voids == 1'
}
