# Loaded by every bats file: the programs under test on PATH, and a scratch folder to work in.
bats_require_minimum_version 1.5.0
ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
BUILD=${T2S_BUILD:-$ROOT/build}
export PATH="$BUILD/bin:$BUILD/support:$PATH"
export SOURCE_DATE_EPOCH=0

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# holds FILE CONDITION: a jq condition on a JSON file. Null and NaN fail near() and at_most().
holds() {
    jq -e 'def finite: type == "number" and (isnan | not);
           def at_most($limit): finite and . <= $limit;
           def near($value; $within): finite and ((. - $value) | fabs | at_most($within));
           '"$2" "$1" >/dev/null || {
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
