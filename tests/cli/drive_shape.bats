#!/usr/bin/env bats
# tpms2step with shapes, cores and skins: for one job and in batches.
load common
load processes

ALL=sheet,network-a,network-b

stl() {
    python3 "$ROOT/tests/support/meshes.py" binary "$1"
}

# fills VOLUME OPTION...: the three parts add up to it.
fills() {
    tpms2step primitive --part "$ALL" "${@:2}" --format t2s | t2s-info --json >info
    holds info ".volume / $1 | near(1; 1e-5)"
}

# column NAME: of out/results.csv, on one line.
column() {
    python3 -c 'import csv, sys; print(*(row[sys.argv[1]] for row in csv.DictReader(open("out/results.csv"))))' "$1"
}

@test "a shape reaches t2s-assemble from a file, a stream or standard input, without its path" {
    mkdir scratch
    stl 'box(9, 7, 6, at=(-4, 31, 2))' >secret.stl
    t2s-shape secret.stl >shape.t2s
    nets primitive --reserve | t2s-assemble --shape shape.t2s --rotate -30,0,0 >piped.t2s
    TMPDIR=scratch tpms2step primitive --shape secret.stl --rotate -30,0,0 -o driven.t2s
    cmp piped.t2s driven.t2s
    tpms2step primitive --shape shape.t2s --rotate -30,0,0 --format t2s | cmp - piped.t2s
    gzip <secret.stl | tpms2step primitive --shape - --rotate -30,0,0 --format t2s | cmp - piped.t2s
    run -1 grep -a -e secret -e /dev/fd driven.t2s
    [ -z "$(ls -A scratch)" ]
}

@test "units, cores and skins reach their stages" {
    stl 'box(0.9, 0.7, 0.6, at=(0.1, 0.1, 0.1))' >small.stl
    fills 378 --shape small.stl --shape-unit cm
    fills 1728 --cell-size 6 --cells 2 --core small.stl --shape-unit cm
    nets primitive --reserve | t2s-assemble --skin 1 --open x- >piped.t2s
    tpms2step primitive --skin 1 --open x- --format t2s | cmp - piped.t2s
}

@test "a shape that fits between the walls gets a hint about its unit" {
    stl 'box(0.3, 0.3, 0.3)' >tiny.stl
    refused 1 '0.3 mm long, holds none of sheet.*--shape-unit' tpms2step primitive --shape tiny.stl
}

@test "a fault with a shape gives one message, and the shape is never replaced" {
    stl 'box()' >box.stl
    cp box.stl kept
    echo text >text.stl
    refused 1 'cannot read absent.step' tpms2step gyroid --shape absent.step
    refused 1 text.stl tpms2step gyroid --shape text.stl
    refused 2 'unknown surface' tpms2step nothing --shape text.stl
    refused 2 'excludes --cells' tpms2step gyroid --shape box.stl --cells 2
    refused 2 'needs an STL' tpms2step gyroid --shape-unit cm
    refused 2 'cannot offset' tpms2step gyroid --shape box.stl --skin 1
    run -2 tpms2step gyroid --shape box.stl -o ./box.stl
    run -2 tpms2step gyroid --core box.stl --trace box.stl -o a.step
    printf 'name,shape\nbox,box.stl\n' >jobs.csv
    run -1 tpms2step gyroid --batch jobs.csv --out-dir . --format stl
    [[ $output == *'would replace a shape'* ]]
    cmp box.stl kept
}

@test "a batch finds shapes beside its table, reads each once, and notices a change" {
    mkdir study bin
    stl 'box(9, 7, 6)' >study/a.stl
    stl 'box(5, 5, 5)' >common.stl
    printf 'name,shape,thickness\none,a.stl,1\ntwo,a.stl,2\nthree,,1\n' >study/jobs.csv
    cp "$BUILD"/bin/tpms2step bin
    ln -s "$BUILD"/bin/t2s-* bin
    rm bin/t2s-shape
    printf '#!/bin/sh\necho >>runs\nexec %q "$@"\n' "$BUILD/bin/t2s-shape" >bin/t2s-shape
    chmod +x bin/t2s-shape
    batch=(bin/tpms2step primitive --part "$ALL" --shape common.stl --batch study/jobs.csv --out-dir out --format t2s -j 3)
    "${batch[@]}"
    [ "$(wc -l <runs)" = 2 ]
    column volume | jq -s . >volumes
    holds volumes '(.[0, 1] | near(378; 0.01)), (.[2] | near(125; 0.01))'
    touch study/a.stl
    stl 'box(5, 5, 6)' >common.stl
    run -1 tpms2step primitive --shape - --batch study/jobs.csv --out-dir other --shard 3/3
    [[ $output == *'no plain file'* ]]
    "${batch[@]}" --shard 1/3
    [ "$(column status)" = 'ok ok stale' ]
    run -0 "${batch[@]}"
    [[ $output == *'1 made, 2 already done'* ]]
    [ "$(wc -l <runs)" = 3 ]
}

@test "sides and angles survive a spreadsheet" {
    printf '%s\n' 'name;skin;open;rotate' "a;0,5;x–;'-30,0,0" 'b;0,5;1,0;−30,0,0' >jobs.csv
    tpms2step primitive --batch jobs.csv --out-dir out --format t2s
    tpms2step primitive --skin 0.5 --open x- --rotate -30,0,0 --format t2s | cmp - out/a.t2s
    tpms2step primitive --skin 0.5 --open 1 --rotate -30,0,0 --format t2s | cmp - out/b.t2s
}

@test "the size of a filled shape is foretold from its volume, not its box" {
    t2s-shape --size 800x800x1000 --clip cylinder --bore 740 >tube.t2s
    launch tpms2step primitive --shape tube.t2s >/dev/null
    eventually grep -q 'will take about' said
    kill -TERM "$LAUNCHED"
    ends_with 143
    run -1 grep -e --instances said
    # A plate of 6 x 6 x 3 cells stands for the 72,571 of the tube.
    tpms2step primitive --size 60x60x30 --phase 0.1,0.2,0.3 | wc -c >bytes
    holds bytes "$(grep -oP 'about \K[0-9.]+(?= GB)' said) * 1e9 / (72571 / 108 * .) | near(1; 0.5)"
}
