#!/usr/bin/env bats
# The stream format as a promise: stored streams still open, and t2s(5) is enough to write a stage.
# shellcheck disable=SC2154 # bats sets stderr and stderr_lines
load common

# A sheet of thickness t on a minimal surface has the volume A t + pi chi t^3 / 6. In a cell of 10 mm, the primitive
# surface has A = 234.510 and chi = -4.
PRIMITIVE_VOLUME=232.416

# finish STAGE: the rest of the pipe, up to a B-rep.
finish() {
    case $1 in
    samples) t2s-refine | finish refined ;;
    refined) t2s-fit | finish nets ;;
    nets | tiles) t2s-assemble ;;
    brep) cat ;;
    esac
}

@test "stored streams of version 1 open whole, in both encodings" {
    for stage in samples refined nets tiles brep; do
        stored=$ROOT/tests/streams/v1/$stage
        t2s-cat "$stored.csv.gz" | cmp - "$stored.t2s"
        t2s-cat --csv "$stored.t2s" | cmp - <(gzip -dc "$stored.csv.gz")
        t2s-info --json "$stored.t2s" >info.json
        holds info.json ".stage == \"$stage\" and .surface == \"primitive\""
    done
    t2s-cat --table seams "$ROOT/tests/streams/v1/nets.t2s" | sed 1d | cut -d, -f7 | sort -u | cmp - <(echo g2)
}

@test "stored streams of version 1 still give their solid" {
    for stage in samples refined nets tiles brep; do
        finish "$stage" <"$ROOT/tests/streams/v1/$stage.t2s" | t2s-step >part.step
        step-import part.step >part.json
        holds part.json ".solids == 1 and .open_edges == 0 and (.volume | near($PRIMITIVE_VOLUME; 234.51 * 0.02))"
    done
}

@test "the stream in the example of t2s(5) gives its square" {
    sed -n '/^t2s,1,/,/^end,/p' "$ROOT/man/t2s.5" | t2s-assemble | t2s-step >square.step
    step-import square.step >square.json
    holds square.json '.faces == 1 and (.area | near(81; 1e-6))'
}

@test "the awk example takes the place of t2s-fit" {
    t2s-sample primitive --csv | awk -f "$ROOT/examples/own-stage/bezier-fit.awk" >nets.csv
    bound=$(t2s-info --json nets.csv | jq .error_bound)
    t2s-assemble nets.csv | t2s-step >part.step
    step-import part.step >part.json
    holds part.json ".solids == 1 and .open_edges == 0 and .max_poles == 16 and ($bound | at_most(0.2))"
    holds part.json ".volume | near($PRIMITIVE_VOLUME; 234.51 * $bound)"
}

@test "the awk example hides no failure before it" {
    t2s-sample gyroid --tolerance 0.05 --csv >samples.csv
    run -1 awk -f "$ROOT/examples/own-stage/bezier-fit.awk" <(sed '$d' samples.csv)
    [ "$output" = "bezier-fit.awk: the input is incomplete" ]
    run -1 --separate-stderr bash -c "t2s-sample none | awk -f '$ROOT/examples/own-stage/bezier-fit.awk' | t2s-assemble"
    [ "${#stderr_lines[@]}" -eq 1 ]
    [[ $stderr == "t2s-sample: unknown surface"* ]]
}
