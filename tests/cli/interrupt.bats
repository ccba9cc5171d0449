#!/usr/bin/env bats
# Whatever stops tpms2step, it fails, the older file stays, and nothing else is left.
load common
load processes

# Compressing this takes many seconds, so the job is in mid-write when it is stopped.
LONG=(gyroid --cells 14)

with_older_file() {
    mkdir out
    export TMPDIR=$PWD/out
    echo older >out/a.step.gz
}

only_older_file() {
    [ "$(ls -A out)" = a.step.gz ]
    [ "$(cat out/a.step.gz)" = older ]
}

start_long_job() {
    launch tpms2step "${LONG[@]}" -o out/a.step.gz
    eventually is_writing
}

@test "SIGINT, SIGTERM and SIGHUP end the stages before tpms2step dies of them" {
    with_older_file
    for signal in INT TERM HUP; do
        start_long_job
        kill -"$signal" "$LAUNCHED"
        ends_with $((128 + $(kill -l "$signal")))
        none_left
        only_older_file
        [ ! -s said ]
    done
}

@test "an interrupt from the terminal, which reaches every stage, is quiet" {
    with_older_file
    start_long_job
    kill -INT -- "-$LAUNCHED"
    ends_with 130
    none_left
    only_older_file
    [ ! -s said ]
}

@test "a suspended stage does not hold up the end" {
    with_older_file
    start_long_job
    kill -STOP "$(launched t2s-step)"
    kill -TERM "$LAUNCHED"
    ends_with 143
    none_left
    only_older_file
}

@test "the stages do not outlive a tpms2step that is killed outright" {
    with_older_file
    start_long_job
    kill -KILL "$LAUNCHED"
    ends_with 137
    eventually none_left
    only_older_file
}

@test "a killed stage is named as the cause, not its neighbours" {
    with_older_file
    for stage in t2s-assemble t2s-step; do
        for signal in 9 15; do
            start_long_job
            kill -"$signal" "$(launched "$stage")"
            ends_with 1
            none_left
            only_older_file
            [ "$(wc -l <said)" = 1 ]
            grep -q "^tpms2step: $stage was killed by signal $signal " said
        done
    done
}

@test "a full disk is the cause" {
    run -1 tpms2step "${LONG[@]}" -o /dev/full
    [[ ${#lines[@]} == 1 && $output == *'No space left'* ]]
}

@test "a write that fails midway keeps the older file" {
    with_older_file
    launch prlimit --fsize=100000 tpms2step gyroid --cells 3 -o out/a.step.gz
    ends_with 1
    none_left
    only_older_file
    [ "$(wc -l <said)" = 1 ]
    grep -q 'File too large' said
}

@test "a closed pipe ends it quietly" {
    launch tpms2step "${LONG[@]}" > >(head -c 12 >start)
    ends_with 141
    none_left
    [ ! -s said ]
    [ "$(cat start)" = ISO-10303-21 ]
}

@test "the stages' progress is shown as tpms2step's, and erased at the end" {
    T2S_PROGRESS=1 launch tpms2step "${LONG[@]}" -o a.step.gz
    eventually grep -qE 'tpms2step: [a-z ]+ [0-9]+' said
    kill -TERM "$LAUNCHED"
    ends_with 143
    [ "$(tail -c 4 said)" = $'\r\033[K' ]
    run ! grep -q t2s- said
}
