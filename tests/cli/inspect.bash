# Shared by the tests of t2s-info, t2s-mesh and t2s-view.

# nets OPTION...: the fitted nets of a model, made once for the whole file.
nets() {
    local file
    file=$BATS_FILE_TMPDIR/$(cksum <<<"$*" | tr ' ' -).nets
    [ -e "$file" ] || t2s-sample "$@" | t2s-refine | t2s-fit -o "$file" || return
    cat "$file"
}

# shapes [--instances] SHAPE...: a B-rep of simple shapes.
shapes() {
    python3 "$ROOT/tests/support/shapes.py" "$@"
}

# fails STATUS MESSAGE COMMAND...: one line on standard error, and no file is left.
fails() {
    local status=0
    "${@:3}" -o output 2>message || status=$?
    cat message
    [ "$status" -eq "$1" ] && [ "$(wc -l <message)" -eq 1 ] && grep -q -- "$2" message && [ ! -e output ]
}
