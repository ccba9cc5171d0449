#!/usr/bin/env bats
# A few cases of the seeded property test; `make property` is the long run.
load common

@test "seeded random jobs on the minimal surfaces have sound topology and the right volume" {
    /usr/bin/python3 "$ROOT/tests/property/sweep.py" --count 40 --import-every 10 --surfaces gyroid,diamond,primitive
}

@test "seeded random jobs on all nine surfaces have sound topology and the right volume" {
    for surface in gyroid diamond primitive iwp neovius frd fischer-koch-s lidinoid split-p; do
        /usr/bin/python3 "$ROOT/tests/property/sweep.py" --first $((100 * ++round)) --count 2 --surfaces $surface
    done
}
