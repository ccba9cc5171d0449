# For tests that interrupt running programs, or give them a terminal.

# eventually COMMAND...: waits until the command succeeds, for up to a minute.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || { echo "never true: $*" >&2 && return 1; }
        sleep 0.02
    done
}

# launch COMMAND...: starts it in a session of its own, whose number is in LAUNCHED, with standard error in
# $BATS_TEST_TMPDIR/said. A background command would otherwise ignore SIGINT.
launch() {
    : >"$BATS_TEST_TMPDIR/said" # so that nobody finds there what the last command said
    setsid env --default-signal "$@" 2>"$BATS_TEST_TMPDIR/said" 3>&- &
    LAUNCHED=$!
}

# ends_with STATUS: waits for the launched command.
ends_with() {
    local status=0
    wait "$LAUNCHED" || status=$?
    [ "$status" = "$1" ] || { echo "exit status $status, not $1: $(cat "$BATS_TEST_TMPDIR/said")" >&2 && return 1; }
}

# The process numbers of the launched command's processes that have this name.
launched() {
    pgrep -s "$LAUNCHED" -x "$1"
}

none_left() {
    local status=0
    pgrep -s "$LAUNCHED" -r D,R,S,T || status=$?
    [ "$status" = 1 ]
}

# Whether a t2s-step is well into its output file, and not into a piece for the estimate.
is_writing() {
    local pid
    pid=$(pgrep -s "$LAUNCHED" -f '^t2s-step.* (-o |--output=)' || true)
    [ -n "$pid" ] && awk '$1 == "wchar:" { written = $2 } END { exit written < 1e5 }' "/proc/$pid/io"
}

teardown() {
    [ -z "${LAUNCHED-}" ] || kill -KILL -- "-$LAUNCHED" 2>/dev/null || true
    end_test
}

# terminal COMMAND...: runs it with a terminal for its input and output.
terminal() {
    python3 -c 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))' "$@" </dev/null
}
