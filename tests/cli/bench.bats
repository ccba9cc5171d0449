#!/usr/bin/env bats
# The benchmark's guard. Nothing is timed here.
load common

@test "the benchmark records nothing on a busy machine" {
    cp "$ROOT/docs/performance.md" page.md
    timeout 20 sh -c 'while :; do :; done' 3>&- &
    run -1 python3 -B "$ROOT/bench/bench.py" --release tpms2step --update page.md
    kill $!
    [[ $output == 'the machine is busy: '* ]]
    cmp page.md "$ROOT/docs/performance.md"
}
