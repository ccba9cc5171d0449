# Bash completion for tpms2step and the t2s programs. The options and their choices come from each program's
# --help, and the surfaces from its --list.

# Prints each option of a program, followed by its placeholder if it takes a value.
_tpms2step_options() {
    "$1" --help 2>/dev/null | awk '/^  -/ {
        sub(/^  /, "")
        sub(/  .*/, "")
        if (sub(/, /, " ") && $1 ~ /^-.$/) {
            print $1, $3
            print $2, $3
        } else
            print $1, $2
    }'
}

# Adds the lines of standard input that begin with the given text.
_tpms2step_offer() {
    local line
    while IFS= read -r line; do
        [[ $line != "$1"* ]] || COMPREPLY+=("$line")
    done
}

_tpms2step() {
    local program=${1/#\~\//$HOME/} word=$2 previous=$3 options placeholder
    COMPREPLY=()
    # Bash splits --clip=box at the equals sign.
    [[ $word != = ]] || word=
    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    options=$(_tpms2step_options "$program")
    placeholder=$(awk -v name="$previous" '$1 == name { print $2 }' <<<"$options")

    if [[ $placeholder == *'|'* ]]; then
        _tpms2step_offer "$word" <<<"${placeholder//|/$'\n'}"
    elif [[ $placeholder == DIR ]]; then
        _tpms2step_offer "$word" < <(compgen -d -- "$word")
    elif [[ -n $placeholder && $placeholder != *FILE* ]]; then
        return 0
    elif [[ -z $placeholder && $word == -* ]]; then
        _tpms2step_offer "$word" < <(awk '/^--/ { print $1 }' <<<"$options")
    elif [[ -z $placeholder && $options == *--list* ]]; then
        _tpms2step_offer "$word" < <("$program" --list 2>/dev/null | awk '/^[a-z]/ { print $1 }')
    else
        _tpms2step_offer "$word" < <(compgen -f -- "$word")
    fi
}

complete -o filenames -F _tpms2step tpms2step t2s-{sample,refine,fit,grade,assemble,warp,step,cat,info,mesh,view}
