#!/usr/bin/env bats
# t2s-info against closed forms and Open CASCADE.
# shellcheck disable=SC2016 # the dollar signs belong to jq
load common

# A gyroid sheet 1 mm thick in a cell of 10 mm, from the area and the Euler characteristic of the surface.
VOLUME='(309.1443798779 - 4 * 3.14159265359 / 3)'
WALLS='(2 * 309.1443798779 - 8 * 3.14159265359)'

# agrees_with_import FILE: the B-rep's measures against those of its STEP file.
agrees_with_import() {
    t2s-info --json "$1" >info.json
    t2s-step "$1" -o part.step
    step-import part.step | jq --slurpfile ours info.json '{ours: $ours[0], theirs: .}' >both.json
    holds both.json '(.ours.volume / .theirs.volume | near(1; 1e-5)) and (.ours.area / .theirs.area | near(1; 1e-5))
        and .ours.bodies == .theirs.solids and .ours.faces == .theirs.faces'
}

# stages OPTION...: the streams of samples, refined samples, nets and the B-rep, as 1.t2s to 4.t2s.
stages() {
    t2s-sample "$@" -o 1.t2s
    t2s-refine 1.t2s -o 2.t2s
    t2s-fit 2.t2s -o 3.t2s
    t2s-assemble 3.t2s -o 4.t2s
}

@test "simple shapes, cavities, open shells and instances have their known measures" {
    shapes hollow cylinder sheet | t2s-info --json >a.json
    holds a.json '[.body_list[].name] == ["hollow", "cylinder", "sheet"] and [.body_list[].cavities] == [2, 0, 0]
        and (.volume | near(965 + 45 * 3.14159265359; 1e-8)) and (.area | near(678 + 48 * 3.14159265359 + 72; 1e-8))
        and .bodies == 3 and .shells == 5 and .density == null'
    shapes --instances cube | t2s-info --json >b.json
    holds b.json '(.volume | near(24000; 1e-8)) and .bodies == 24 and .faces == 144 and .instances == [2, 3, 4]'
}

@test "every stage has the same fields, and describes one cell" {
    stages gyroid
    for k in 1 2 3 4; do
        t2s-info --json $k.t2s >$k.json
        holds $k.json "(.volume | near($VOLUME; 0.02)) and (.density | near($VOLUME / 1000; 2e-5))
            and .surface == \"gyroid\" and .offsets == [-0.5, 0.5] and (.history | length) == $k
            and (.least_thickness | near(1; 1e-9)) and .error_bound > 0 and .error_basis == \"proven\""
        [ "$(jq -c keys $k.json)" = "$(jq -c keys 1.json)" ]
        t2s-info $k.t2s | grep -E '^density +0\.3049'
    done
    holds 1.json '.stage == "samples" and .samples > 100 and .places == 24 and .seam_angle == null'
    for k in 3 4; do
        holds $k.json "(.wetted_area | near($WALLS; 0.02)) and (.error_bound | at_most(0.001))
            and (.seam_angle | at_most(1e-9)) and (.seam_curvature | at_most(1e-8))"
    done
    holds 3.json '.seams == 2 * 24 * 4 / 2'
}

@test "volume and area agree with Open CASCADE under every clip" {
    for clip in box cylinder sphere none; do
        nets gyroid | t2s-assemble --clip $clip --phase 0.1,0.2,0.37 -o a.t2s
        agrees_with_import a.t2s
    done
}

@test "a graded and warped part agrees with Open CASCADE, also in its seams" {
    tpms2step primitive --thickness '0.8+z/20' --warp 'x*(1+z/60);y;z' -o a.t2s
    agrees_with_import a.t2s
    holds both.json '.ours.graded and .ours.warped and (.ours.seam_angle | at_most(1e-3))
        and (.ours.seam_angle - .theirs.seam_angle | near(0; 1e-5))'
}

@test "seam jumps are those that Open CASCADE finds, in nets as in the B-rep" {
    t2s-sample primitive --tolerance 0.01 --cell-size 8x10x12 | t2s-refine --degree 3 | t2s-fit -o nets.t2s
    t2s-assemble nets.t2s --cells 2 --clip none -o a.t2s
    agrees_with_import a.t2s
    t2s-info --json nets.t2s | jq --slurpfile both both.json '$both[0] + {nets: .}' >all.json
    # The two sample a seam at different points.
    holds all.json '.theirs as $theirs | $theirs.seam_curvature > 1e-4 and all(.ours, .nets;
        (.seam_angle / $theirs.seam_angle | near(1; 0.2)) and (.seam_curvature / $theirs.seam_curvature | near(1; 0.2)))'
}

@test "density is the first part's share of the clip shape" {
    for clip in box:1000 cylinder:785.398163 sphere:523.598776; do
        nets gyroid --part sheet,network-a,network-b | t2s-assemble --clip "${clip%:*}" | t2s-info --json >a.json
        holds a.json "(.volume / ${clip#*:} | near(1; 1e-4)) and ([.parts[].density] | add | near(1; 1e-4))
            and .density == .parts[0].density and (.wetted_area / .parts[0].wetted_area | near(1; 1e-6))"
    done
    for block in '--cells 2x1x3 --clip none' '--cells 2x1x3 --instances' '--cells 2x1x3'; do
        # shellcheck disable=SC2086 # several options
        nets gyroid | t2s-assemble $block | t2s-info --json >a.json
        holds a.json "(.volume | near(6 * $VOLUME; 0.1)) and (.density | near($VOLUME / 1000; 2e-5))"
    done
}

@test "the density of a warped part is its share of the warped shape" {
    nets primitive --part sheet,network-a,network-b | t2s-assemble --clip cylinder |
        t2s-warp --tolerance 0.01 'x*(1+z/20);y;z' | t2s-info --json >a.json
    holds a.json '(.volume / 785.398163 / 1.25 | near(1; 1e-4)) and ([.parts[].density] | add | near(1; 1e-3))'
}

@test "faces from a table have an area, and a bound on their points alone" {
    awk 'BEGIN { print "patch,i,j,x,y,z"
        for (i = 0; i <= 10; i++) for (j = 0; j <= 10; j++) print "a," i "," j "," 0.8 * i "," j "," 0.6 * i }' |
        t2s-fit --tolerance 0.001 -o nets.t2s
    t2s-info --json nets.t2s >a.json
    t2s-assemble nets.t2s | t2s-info --json >b.json
    for file in a.json b.json; do
        holds $file '(.area | near(100; 1e-6)) and .density == null and .error_basis == "points"'
    done
}

@test "one wall has no thickness, and a surface no volume" {
    nets gyroid --offsets 0 --part surface | t2s-assemble --clip none | t2s-info --json >a.json
    holds a.json '.least_thickness == null and .volume == 0 and (.area | near(309.14438; 0.01))'
}

@test "networks without a sheet have no thickness, and a note on the gap" {
    for parts in network-a network-b,network-a; do
        stages primitive --part $parts --thickness 2 2>message
        grep -e '--thickness is the gap.*thinner struts' message
        t2s-grade 1.t2s --thickness '1+z/10' -o 5.t2s
        t2s-warp --tolerance 0.01 'x*(1+z/60);y;z' 4.t2s -o 6.t2s
        for k in 1 2 3 4 5 6; do
            t2s-info --json $k.t2s >a.json
            holds a.json 'has("least_thickness") and .least_thickness == null and .greatest_thickness == null
                and (.note | test("gap.*thinner struts"))'
            t2s-info $k.t2s >a.txt
            grep '^note .*gap' a.txt
            run -1 grep _thickness a.txt
        done
    done
    for parts in network-a,sheet surface; do
        t2s-sample primitive --part $parts --thickness 2 2>message | t2s-info --json >a.json
        holds a.json '(.least_thickness | near(2; 1e-9)) and has("note") and .note == null'
        [ ! -s message ]
    done
}

@test "any text gives valid JSON, and no control character reaches the terminal" {
    shapes cube | LC_ALL=C sed -E $'/^body/s/cube$/"a""b\\\\\\\\c\x1b\xfc"/' >a.csv
    t2s-info --json a.csv | python3 -c 'import json, sys
assert json.loads(sys.stdin.buffer.read().decode())["body_list"][0]["name"] == "a\"b\\\\c\x1b\xfc"'
    t2s-info a.csv >a.txt
    grep -F 'c\u001b' a.txt
    run -1 grep $'\x1b' a.txt
}

@test "a broken stream gets a message and no measures" {
    nets gyroid | t2s-assemble --largest -o a.t2s
    head -c 5000 a.t2s >cut.t2s
    refused 1 't2s-info: cut.t2s is truncated' t2s-info cut.t2s
    run -1 --separate-stderr t2s-info --json cut.t2s
    [ -z "$output" ]
}
