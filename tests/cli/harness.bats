#!/usr/bin/env bats
# The helpers of the other tests: a command that fails must fail its test.
# shellcheck disable=SC2016 # the lines are code for the inner tests
load common

# verdict LINE: runs a test that consists of this line, and prints "ok" or "not ok".
verdict() {
    printf 'load %q\n@test inner {\n%s\ntrue\n}\n' "$ROOT/tests/cli/common" "$1" >inner.bats
    env -i PATH="$PATH" T2S_BUILD="$BUILD" "$BATS_ROOT/bin/bats" --tap inner.bats >inner.tap || true
    sed -n 's/ 1 inner$//p' inner.tap
}

@test "a failure counts wherever it stands" {
    for line in '[ "$(false | wc -c)" -lt 5 ]' 'cmp <(false) <(false)' 'local x=$(false)' 'false | cat' \
        'for x in $(false); do false; done'; do
        [ "$(verdict "$line")" = 'not ok' ]
    done
    [ "$(verdict 'run -1 false; [ "$(false || echo 1)" = 1 ]')" = ok ]
}

@test "a condition fails on no input, no result, null and NaN" {
    : >empty.json
    echo '{"list": [], "sizes": [9, 1], "nan": NaN}' >a.json
    run ! holds empty.json true
    for condition in '.list[] | at_most(2)' '.sizes[] | at_most(2)' '.sizes' '.missing | at_most(2)' '.nan | near(0; 1)'; do
        run ! holds a.json "$condition"
    done
    holds a.json '.sizes[] | at_most(9)'
}
