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
