#!/usr/bin/env bats
# tpms2step --batch, and the examples that make data sets.
load common
load processes

# results CONDITION: a jq condition on out/results.csv, as an array of objects read by Python's csv module.
results() {
    python3 -c 'import csv, json, sys
json.dump(list(csv.DictReader(open(sys.argv[1], encoding="utf-8-sig", newline=""))), sys.stdout)' \
        out/results.csv >results.json
    holds results.json "$1"
}

table() {
    printf '%s\n' "$@" >jobs.csv
}

batch() {
    tpms2step primitive --batch jobs.csv --out-dir out --tolerance 0.01 "$@"
}

long_job_runs() {
    pgrep -s "$LAUNCHED" -f '^t2s-assemble --cells=50'
}

listing() {
    (cd out && LC_ALL=C && echo *)
}

@test "each row becomes the file that its options make alone, with its measures" {
    table name,surface,cell-size,thickness,density,cells,largest a,primitive,10,1,,2x1x1, b,gyroid,4,,30%,,TRUE
    run -0 tpms2step --batch jobs.csv --out-dir out/ -j 2
    [[ $output == *'[2/2]'*'2 made, 0 already done, 0 failed; see out/results.csv' ]]
    [ "$(listing)" = 'a.step b.step results.csv' ]
    tpms2step gyroid --cell-size 4 --density 30% --largest --name b -o b.step
    cmp b.step out/b.step
    results 'map([.name, .status, .surface, .thickness, .density, .file]) ==
        [["a", "ok", "primitive", "1", "", "a.step"], ["b", "ok", "gyroid", "", "30%", "b.step"]]'
    # A sheet of thickness t holds A t + (pi / 6) chi t^3 of a cell.
    results '.[0].volume | tonumber | near(2000 * (0.2345102884044 - 4 * 0.001 * 3.14159265359 / 6); 0.5)'
    results '.[1].measured_density | tonumber | near(0.3; 0.005)'
    results 'all(.[]; to_entries | map(select(.value == "").key) - ["thickness", "density", "cells", "largest", "message"] == [])'
}

@test "options are defaults, which a cell replaces along with their rivals" {
    table name,density,size,largest a,,, b,0.2,5x5x5,no
    batch --thickness 2 --cells 1 --largest
    results 'map([.thickness, .density, .cells, .size, .largest]) == [["2", "", "1", "", "yes"], ["", "0.2", "", "5x5x5", ""]]'
}

@test "a table from a German spreadsheet is the same batch" {
    table name,thickness,offsets,phase 'ä,0.5,,"0.1,0.2,0.3"' 'b,,"-1,1",'
    batch
    printf 'Versuch 7;;;\r\n;;;\r\n Name ;THICKNESS;Offsets;phase\r\n\xe4;0,5;;0.1,0.2,0.3\r\nb;;-1, 1;\r\n' >jobs.csv
    mv out clean
    batch
    cmp clean/ä.step out/ä.step
    cmp clean/b.step out/b.step
}

@test "notes are carried into the results as text, and a new note runs no job" {
    table name,Notes,thickness,comment 'a,"=first, try",1,007' b,,1, 'bad,too thick,9,' ',only a note,,'
    run -1 batch
    results 'map([.status, .notes, .comment]) ==
        [["ok", "\u0027=first, try", "007"], ["ok", "", ""], ["failed", "too thick", ""]]'
    table name,remarks,thickness a,second,1
    run -0 batch
    [[ $output == *'0 made, 1 already done'* ]]
    table name c
    batch
    results 'map([.name, .remarks]) == [["c", ""], ["a", "second"], ["b", ""]]'
}

@test "a unit in a heading applies to numbers, triples, lists and formulas" {
    table 'name,cell-size [cm],thickness (um),density (%),offsets (um),size (in)' a,1,500,,, b,,,30,, \
        'c,1x1x1,,,"-200,300",0.5x0.5x0.25' d,,400+20*z,,,
    batch --format t2s
    results 'map([."cell-size", .thickness, .density, .offsets, .size]) == [["10", "0.5", "", "", ""],
        ["", "", "0.3", "", ""], ["10x10x10", "", "", "\u0027-0.2,0.3", "12.7x12.7x6.35"], ["", "(400+20*z)*0.001", "", "", ""]]'
    results '.[1].measured_density | tonumber | near(0.3; 0.005)'
    results '.[3] | (.least_thickness | tonumber | near(0.4; 0.02)) and (.greatest_thickness | tonumber | near(0.6; 0.02))'
}

@test "a table of points may have units and notes" {
    printf '%s\n' 'patch,i,j,x (cm),y [in],z_um,Notes' '#measured twice' 0,0,0,0,0,500,corner 0,0,1,0,1,500, \
        0,1,0,2,0,500, 0,1,1,2,1,500, >points.csv
    t2s-fit points.csv | t2s-assemble | t2s-info --json >info.json
    holds info.json '.area | near(20 * 25.4; 1e-6)'
}

@test "headings of other tools get a hint" {
    for case in 'Relative density (%):did you mean density (%)?' 'wall_thickness:did you mean thickness?' \
        'TPMS type:did you mean surface?' 'Diameter [mm]:set clip to cylinder or sphere, and size to'; do
        table "name,${case%:*}" a,1
        run -1 batch
        [[ $output == *"${case#*:}"* ]]
    done
}

@test "whole numbers as pandas writes them are counts and flags" {
    table name,cells,largest,degree a,1.0,1.0,6.0 b,,0.0, c,,0.5,
    run -1 batch --largest
    results 'map([.status, .largest]) == [["ok", "yes"], ["ok", ""], ["failed", "yes"]]'
}

@test "a remark that could be a job is named, and so is a range" {
    table name,thickness '#1,1' '# 2,1' '# a plain remark' range,1.5-0.5 '# 3,'
    run -0 batch
    [[ $output == *'jobs.csv, lines 3, 6: skipped as a remark'* && $output == *"range.step: "*"'1.5-0.5' was read as 1"* ]]
    results 'map(.name) == ["#1", "range"] and (.[1].message | test("read as 1.*ramp"))'
}

@test "a second run redoes only what has changed, gone or been damaged" {
    table name,thickness same,1 changed,1 gone,1 damaged,1 touched,1
    batch
    cp -a out first
    run -0 batch
    [[ $output == *'0 made, 5 already done'* ]]
    cmp first/results.csv out/results.csv

    table name,thickness touched,1 same,1 changed,2 gone,1 damaged,1
    rm out/gone.step
    printf X | dd of=out/damaged.step bs=1 seek=999 conv=notrunc
    touch out/touched.step
    run -0 batch
    [[ $output == *'3 made, 2 already done'* ]]
    cmp first/gone.step out/gone.step
    cmp first/damaged.step out/damaged.step
    results '.[2].thickness == "2" and (.[2].volume | tonumber) > 1.9 * (.[1].volume | tonumber)'
    run -0 batch --cell-size 11
    [[ $output == *'5 made'* ]]
}

@test "a file that no job made is not taken for a result" {
    mkdir out
    echo foreign >out/a.step
    table name a
    batch
    grep -q '^END-ISO-10303-21' out/a.step
}

@test "bad rows are named, the others are finished, and the exit code is 1" {
    table name,thickness,largest,chord folded,9,, good,1,, word,thick,, flag,1,perhaps, long,1,,,7 mesh,1,,0.1
    run -1 batch
    for row in "'folded' on line 2" "'word' on line 4" "'flag' on line 5" "'long' on line 6" "'mesh' on line 7"; do
        [[ $output == *"$row failed: "* ]]
    done
    [ "$(listing)" = 'good.step results.csv' ]
    results 'map(.status) == ["failed", "ok", "failed", "failed", "failed", "failed"]'
    results 'map(select(.status == "failed") | .message != "" and .volume == "" and .file == "") | all'
    table name,thickness good,1 folded,1
    batch
    results 'map([.name, .status]) == [["good", "ok"], ["folded", "ok"]]'
}

@test "a row that turns bad sets its older file aside" {
    table name,thickness a,1
    batch
    cp out/a.step first.step
    table name,thickness a,9
    run -1 batch
    [[ $output == *"'a' on line 2 failed: "*'fold limit'* ]]
    [ "$(listing)" = 'a.step.stale results.csv' ]
    cmp first.step out/a.step.stale
    table name,thickness a,1
    batch
    [ "$(listing)" = 'a.step results.csv' ]
}

@test "names stay in the folder, reach no shell, and are no formulas in the results" {
    # shellcheck disable=SC2016 # it must stay as it is
    table name,cells ../up,1 "$PWD/absolute,1" 'a\b,1' ..,1 ,1 $'"two\nlines",1' "$(printf 'n%.0s' {1..201}),1" \
        '$(touch x);y,1' '=1+1,1' '-o,1' '"a,""b",1'
    run -1 batch
    [ "$(ls)" = $'jobs.csv\nout' ]
    # shellcheck disable=SC2016
    [ "$(listing)" = '$(touch x);y.step -o.step =1+1.step a,"b.step results.csv' ]
    results 'map(.status == "ok") == [false, false, false, false, false, false, false, true, true, true, true]'
    results '.[10].name == "a,\"b" and all(.[][]; test("^[-=+@]") | not)'
}

@test "names that differ only in case or Unicode form collide" {
    table name Émile émile $'E\xcc\x81mile' Émile Emile 한 $'\xe1\x84\x92\xe1\x85\xa1\xe1\x86\xab'
    run -1 batch
    [ "$(listing)" = 'Emile.step results.csv Émile.step 한.step' ]
    results 'map(.message | capture("collides .* line (?<n>[0-9])").n // null) == [null, "2", "2", "2", null, null, "7"]'
}

@test "what concerns the whole batch is refused before any job" {
    table name,thickness a,1
    for options in '--shard 0/2' '--shard 3/2' '--shard 1' '-j 0' '-o a.step' '--name a' '--trace t.csv' \
        '--chord 0.1' '--format iges'; do
        read -ra words <<<"$options"
        run -2 batch "${words[@]}"
        [[ ${#lines[@]} == 1 && $output == *"${words[0]#-}"* ]]
    done
    run -2 tpms2step --batch jobs.csv
    [[ $output == *'needs --out-dir'* ]]
    cp jobs.csv results.csv
    run -2 tpms2step --batch results.csv --out-dir .
    [[ $output == *'would be replaced'* ]]
    cmp jobs.csv results.csv
    table name,thikness a,1
    run -1 batch
    [[ $output == *'line 1'*thikness* ]]
    table name,thickness
    run -1 batch
    [[ $output == *'no jobs' ]]
    [ ! -e out ]
}

@test "other formats and other tables add to the results" {
    table name a
    batch
    table name a b
    batch --format stl.gz
    tpms2step primitive --tolerance 0.01 --format stl | cmp - <(gzip -dc out/b.stl.gz)
    results 'map([.file, .status]) == [["a.stl.gz", "ok"], ["b.stl.gz", "ok"], ["a.step", "ok"]]'
    rm out/a.step
    batch --format t2s
    results 'map(.file) == ["a.t2s", "b.t2s", "a.stl.gz", "b.stl.gz"]'
    t2s-info out/a.t2s
}

@test "shards divide the rows, and sharing a folder at once loses no result" {
    table name,thickness j{1..6},1 ../bad,1 j{8..10},1
    run -1 batch
    mv out whole
    batch --shard 2/4
    [ "$(listing)" = 'j10.step j2.step j6.step results.csv' ]
    results 'map(.name) == ["j2", "j6", "j10"]'
    batch --shard 11/11
    pids=()
    for shard in 1 2 3 4 1; do
        batch --shard $shard/4 2>>said && echo 0 >"code-${#pids[@]}" || echo $? >"code-${#pids[@]}" &
        pids+=($!)
    done
    wait "${pids[@]}"
    [ "$(cat code-* | xargs)" = '0 0 1 0 0' ]
    diff -r -x .jobs whole out
    [ "$(grep -c '] j' said)" = 6 ]
}

@test "an interrupted batch keeps what is done, leaves nothing behind and can be resumed" {
    table name,cells first,1 second,1
    batch
    cp out/second.step older.step
    table name,cells first,2 second,50 third,1
    for target in '' -; do
        launch tpms2step primitive --batch jobs.csv --out-dir out --tolerance 0.01 -j 1
        eventually long_job_runs
        kill -INT -- "$target$LAUNCHED"
        ends_with 130
        none_left
        [ "$(LC_ALL=C ls -A out)" = $'.jobs\nfirst.step\nresults.csv\nsecond.step' ]
        cmp older.step out/second.step
        results 'map([.name, .status, .cells]) == [["first", "ok", "2"], ["second", "stale", "1"]]'
    done
    table name,cells first,2 second,1 third,1
    run -0 batch
    [[ $output == *'1 made, 2 already done'* ]]
}

@test "a killed stage fails its job only" {
    table name,cells long,50 short,1
    launch tpms2step primitive --batch jobs.csv --out-dir out -j 1
    eventually long_job_runs
    kill -KILL "$(launched t2s-assemble)"
    ends_with 1
    results 'map(.status) == ["failed", "ok"] and (.[0].message | test("t2s-assemble was killed"))'
}

@test "without room for the scratch file, the message says so" {
    table name a
    run -1 prlimit --fsize=4000 tpms2step primitive --batch jobs.csv --out-dir out
    [[ $output == *'cannot write a scratch file in TMPDIR: File too large'* ]]
    [ "$(listing)" = results.csv ]
}

@test "the GNU parallel example gives what one batch gives" {
    cp "$ROOT/examples/cluster/jobs.csv" 'my jobs.csv'
    tpms2step --batch 'my jobs.csv' --out-dir whole
    HOME=$PWD sh "$ROOT/examples/cluster/parallel.sh" 'my jobs.csv' out 3 -j 3
    results 'length == 6 and all(.status == "ok")'
    diff -r -x .jobs whole out
}

@test "the Slurm example runs the shard of its task" {
    table name,surface a,primitive b,primitive c,primitive
    SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_COUNT=2 sh "$ROOT/examples/cluster/slurm.sh" jobs.csv out
    SLURM_ARRAY_TASK_ID=3 SLURM_ARRAY_TASK_COUNT=1 sh "$ROOT/examples/cluster/slurm.sh" jobs.csv out 3
    results 'map(.name) == ["b", "c"]'
}

@test "the Makefile sweep fits each net once, also under make -j and after an interruption" {
    sweep=(make -f "$ROOT/examples/dataset/Makefile" -j 4 SURFACES=primitive)
    launch "${sweep[@]}" THICKNESSES=1 CELLS=25 out/primitive_10_1_25.step >first
    eventually is_writing
    kill -KILL -- "-$LAUNCHED"
    ends_with 137
    [ "$(find out -type f)" = out/nets/primitive_10_1.t2s ]
    "${sweep[@]}" THICKNESSES='1 2' CELLS='1 2x1x1' >second
    [ "$(grep -c t2s-fit second)" = 1 ]
    [ "$(grep -c t2s-step second)" = 4 ]
    holds out/primitive_10_2_2x1x1.json '.volume | near(2000 * (0.4690205768088 - 4 * 0.008 * 3.14159265359 / 6); 0.5)'
    "${sweep[@]}" THICKNESSES='1 2' CELLS='1 2x1x1' -q
    run -2 "${sweep[@]}" THICKNESSES=9 CELLS=1
    [[ $output == *'t2s-sample: '*'fold limit'* ]]
    [ -z "$(find out -name '*_9*')" ]
}
