# Loaded by every bats file: the programs under test on PATH, and a scratch folder to work in.
bats_require_minimum_version 1.5.0
ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
BUILD=${T2S_BUILD:-$ROOT/build}
export PATH="$BUILD/bin:$BUILD/support:$PATH"
export SOURCE_DATE_EPOCH=0

# The shell forgets a failure inside $(...) or <(...) that is used as an argument. So every subshell notes its
# unexpected failures in a file, which fails the test at its end. A file with a setup or teardown of its own calls
# begin_test and end_test there.
setup() { begin_test; }
teardown() { end_test; }

begin_test() {
    local previous
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    TEST_SHELL=$BASHPID
    eval "previous=($(trap -p ERR))"
    # shellcheck disable=SC2064 # the trap of bats is added now
    trap "note_failure \$? \"\$BASH_COMMAND\" || ${previous[2]}" ERR
}

note_failure() {
    ((BASHPID == TEST_SHELL)) || echo "exit status $1 in a subshell: $2" >>"$BATS_TEST_TMPDIR.failures"
    return "$1"
}

end_test() {
    ! cat "$BATS_TEST_TMPDIR.failures" 2>/dev/null
}

# holds FILE CONDITION: a jq condition on a file of one JSON value. It must give a result, and only true ones.
# Null and NaN fail near() and at_most().
holds() {
    jq -e --slurp 'def finite: type == "number" and (isnan | not);
           def at_most($limit): finite and . <= $limit;
           def near($value; $within): finite and ((. - $value) | fabs | at_most($within));
           length == 1 and ([.[0] | ('"$2"')] | length > 0 and all(. == true))' "$1" >/dev/null || {
        echo "not true: $2" >&2
        cat "$1" >&2
        return 1
    }
}

# refused STATUS PATTERN COMMAND...: one line on standard error, and no file is left.
refused() {
    local status=0
    "${@:3}" -o refused.step 2>message || status=$?
    cat message
    [ "$status" -eq "$1" ] && [ "$(wc -l <message)" -eq 1 ] && grep -q -e "$2" message && [ ! -e refused.step ]
}

# nets OPTION...: the fitted nets of a model.
nets() {
    t2s-sample "$@" | t2s-refine | t2s-fit
}

# shapes [--instances] SHAPE...: a B-rep of simple shapes.
shapes() {
    python3 "$ROOT/tests/support/shapes.py" "$@"
}
