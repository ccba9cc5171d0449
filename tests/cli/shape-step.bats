#!/usr/bin/env bats
# t2s-shape on STEP files: reading, skins and cores. make-shape writes the shapes, and measure-shape integrates
# over the result.
# shellcheck disable=SC2016 # the dollar signs belong to jq
load common

OCCT_DATA=/usr/share/opencascade/data/step

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    for name in block cylinder sphere plate rounded pocket cavity; do
        make-shape "$name" "$name.step" >/dev/null
    done
}

setup() {
    begin_test
    cp "$BATS_FILE_TMPDIR"/*.step .
}

# measures CONDITION ARGUMENT...: the shape is accepted, keeps the promises of a zone complex, and meets the
# condition, in which is() allows 2e-5 of the value. Its notes are in the file "notes".
measures() {
    t2s-shape "${@:2}" 2>notes | measure-shape >measures.json
    holds measures.json '(.widest_turn | at_most(3.142)) and (.latitude | at_most(1.571)) and .least_area > 0
        and .least_speed > 0.01 and (.loop_gap | at_most(1e-9))'
    holds measures.json 'def pi: 4 * (1 | atan); def is($value): near($value; 2e-5 * $value); '"$1"
}

# made NAME CONDITION ARGUMENT...: the same for a shape that is made first.
made() {
    make-shape "$1" "$1.step" >volume
    measures "$2" "$1.step" "${@:3}"
}

@test "elementary surfaces stay what they are, and are divided" {
    measures '(.volume | is(2000 * pi)) and .planes == 2 and .cylinders > 1 and (.gap | at_most(1e-9))' cylinder.step
    [ ! -s notes ]
    measures '(.volume | is(4000 / 3 * pi)) and .spheres > 2 and .splines == 0 and .latitude < 1.2' sphere.step
    made cone '(.volume | is(2000 / 3 * pi)) and .cones > 1 and .splines == 0'
    made torus '(.volume | is(320 * pi * pi)) and .tori > 3 and .splines == 0'
    measures '.solids == 1 and (.volume | is(6000 - 36 * pi))' cavity.step
}

@test "other surfaces become splines, with poles and without creases" {
    made spline-sphere '(.volume | is(4000 / 3 * pi)) and .splines > 1 and (.gap | at_most(1e-4))'
    made creased '(.volume | is(2500)) and .splines + .planes == 6'
    # The circle about (-6, 0) with radius 10, revolved from z = 0 to 8.
    made lemon '.volume | is(pi * (136 * 8 - 512 / 3 - 6 * (48 + 100 * (0.8 | asin))))'
}

@test "generated shapes keep the volume that Open CASCADE finds" {
    for name in apple vase loft thread bracket tee {1..6}; do
        make-shape "$name" made.step >volume
        measures "$(cat volume)"' as $wanted | .volume | near($wanted; 1e-4 * $wanted)' made.step
    done
}

@test "parts from another system keep their volume, within their gaps" {
    for name in screw linkrods; do
        step-import "$OCCT_DATA/$name.step" >import.json || true # their text has faults
        measures "$(jq -c '{volume, edge_tolerance}' import.json)"' as $own
            | (.volume | near($own.volume; 1e-4 * $own.volume)) and (.gap | at_most(2 * $own.edge_tolerance))' \
            "$OCCT_DATA/$name.step"
    done
}

@test "an assembly is placed, in millimetres" {
    for unit in INCH M; do
        make-shape assembly assembly.step "$unit" >volume
        measures '.solids == 3 and (.volume | is(18000))' assembly.step
        [ ! -s notes ]
    done
    # Only the block that stands on the first one reaches into this core.
    make-shape cone core.step >volume
    measures '.lattice | is(500 / 3 * pi)' assembly.step --core core.step
    grep -q 'no room for the lattice in 1 of its 3 solids' notes
}

@test "faces keep their order, names and colours" {
    python3 "$ROOT/tests/support/faceted.py" >faceted.step
    measures '.planes == 4 and (.volume | is(36000))' faceted.step
    t2s-shape faceted.step --csv | grep '^solid-face' >faces
    grep -q ",1,$((0xff3300)),.*Fuß 'A'" faces
    [ "$(grep -c ",[234],$((0x0000ff))," faces)" -eq 3 ]
}

@test "what is repaired or doubtful gets a note" {
    python3 "$ROOT/tests/support/faceted.py" inverted >inverted.step
    measures '.volume | is(36000)' inverted.step
    grep -q 'inside out' notes
    made surfaces '.solids == 1 and (.volume | is(6000 - 36 * pi))'
    grep -q 'sewn into 1 solid' notes
    made overlapping '.solids == 2'
    grep -q 'solids 1 and 2 overlap at x=2' notes
}

@test "what is no solid is refused with the cause and the place" {
    for name in open crossing sketch; do
        make-shape "$name" "$name.step" >volume
    done
    refused 1 'is open.*x=0, ' t2s-shape open.step
    refused 1 'intersects itself.*z=10$' t2s-shape crossing.step
    refused 1 'only curves' t2s-shape sketch.step
    head -c 5000 block.step >short.step
    refused 1 'truncated' t2s-shape short.step
    python3 "$ROOT/tests/support/faceted.py" >faceted.step
    sed "s/=FACETED_BREP(.*/=DOCUMENT_FILE('other.step','','',\$,'',\$);/" faceted.step >references.step
    refused 1 "references to other files such as 'other.step'" t2s-shape references.step
    sed '0,/=PLANE(.*/s//=UNHEARD_OF_SURFACE();/' faceted.step >lost.step
    refused 1 'face that cannot be read' t2s-shape lost.step
}

@test "a skin has its thickness under planes, holes and fillets" {
    measures '(.lattice | is(28 * 18 * 8)) and .planes == 12' block.step --skin 1
    measures '.lattice | is(8 * (28 * 18 - 32 * pi))' plate.step --skin 1
    measures '.lattice | is(24 * 14 * 4 + 4 * (24 * 14 + 24 * 4 + 14 * 4) + 4 * pi * 42 + 32 / 3 * pi)' rounded.step --skin 1
    measures '.lattice | is(28 * 18 * 8 - 16 * 10 * 5)' pocket.step --skin 1
}

@test "a skin swallows small fillets and thin walls" {
    measures '.lattice | is(22 * 12 * 2)' rounded.step --skin 4
    # The layer round the cavity is a ball of radius 4.5, whose two caps of height 1 lie in the outer skin.
    measures '.lattice | is(27 * 17 * 7 - 121.5 * pi + 25 / 3 * pi)' cavity.step --skin 1.5
    refused 1 'no room for the lattice' t2s-shape block.step --skin 5.5
}

@test "open sides have no skin, and crossing layers fill their union" {
    measures '.lattice | is(30 * 20 * 8)' block.step --skin 1 --open x,y
    measures '(.lattice | is(4032)) and (.open_a | is(2 * 18 * 8)) and (.open_b | is(2 * 28 * 8))' \
        block.step --skin 1 --open-a x --open-b y
    measures '(.lattice | is(81 * 18 * pi)) and (.open_a | is(81 * 2 * pi))' cylinder.step --skin 1 --open-a z
    measures '.lattice | is(100 * 18 * pi)' cylinder.step --skin 1 --open 1
    refused 2 "no side 'x'" t2s-shape cylinder.step --skin 1 --open x
}

@test "different layers meet at a concave edge, and both go round it" {
    # The pocket is 14 by 8 by 5. A ball rolls over it, and the quarter rounds at its edges are solid.
    measures '(.lattice | is(28 * 18 * 8 - 4 * (156 + pi) - 112 - 11 * pi - 2 / 3 * pi))
        and (.open_a | is(28 * 18 - 44 - pi))' pocket.step --skin 1 --open-a z+ --open-b x
}

@test "the pieces of a face that zones divide share a group" {
    t2s-shape cylinder.step --skin 1 --open 1 --csv >stream
    # Fields 9 and 10 are the group and the face's number. Each third of the side has three pieces.
    awk -F, '$1 == "solid-face" && $10 == 1 { pieces++; groups += !seen[$9]++ }
        END { exit !(pieces == 9 && groups == 3) }' stream
}

@test "a core may stick out, share faces, be a mesh, and go with a skin" {
    measures '(.lattice | is(250 * pi)) and (.volume | is(6000))' block.step --core cylinder.step
    measures '.solid | is(14 * 8 * 5)' block.step --core pocket.step
    make-shape pocket pocket.stl >volume
    measures '.solid | is(14 * 8 * 5)' block.step --core pocket.stl
    measures '.lattice | is(28 * 18 * 8 - 14 * 8 * 4)' block.step --core pocket.step --skin 1
    measures '.lattice | is(28 * 18 * 8 - 14 * 8 * 4)' --size 30x20x10 --core pocket.step --skin 1
    measures '.lattice | is(500 * pi)' --size 20x20x10 --clip cylinder --bore 14.142135624 --core block.step
    measures '.lattice | is(2000 / 3 * pi)' --size 20x20x20 --clip sphere --core block.step
}

@test "a core that touches a face or another core along an edge is refused" {
    stl() { python3 "$ROOT/tests/support/meshes.py" binary "$1" >core.stl; }
    stl 'mapped(box(5, 5, 4), lambda x, y, z: (15 + x - y, x + y, z + 3))'
    refused 1 'touch itself along the edge at x=15, y=0,' t2s-shape block.step --core core.stl
    stl 'box(10, 8, 6, at=(2, 2, 2)) + box(10, 8, 6, at=(12, 10, 2))'
    refused 1 'touch itself along the edge at x=12, y=10,' t2s-shape block.step --core core.stl
    stl 'box(10, 10, 10) + box(10, 10, 10, at=(10, 10, 0))'
    refused 1 'sheet would touch itself along the edge at x=10, y=10,' \
        tpms2step gyroid --shape block.step --core core.stl
}

@test "a core that misses the shape is refused" {
    make-shape torus torus.step >volume
    refused 1 'nothing in common' t2s-shape --size 2x2x2 --core torus.step
}

@test "a face on a ball of splines that the importer takes for its complement is refused" {
    make-shape 482 ball.step
    refused 1 'takes for the rest of that surface: #17' t2s-shape ball.step
}
