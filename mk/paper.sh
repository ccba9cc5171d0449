#!/usr/bin/env bash
# Prints docs/paper.md. The figures headed "paper" are from the tables of Zhao and Zou, TPMS2STEP (2024).
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# surface, cell, offset, tolerance, largest error, control points, and the largest jumps in percent where given
CASES='gyroid 2 0 0.005 0.00024 24025 0.08 0.25
gyroid 2 0.1 0.01 0.00077 10609
gyroid 2 0.2 0.01 0.0039 10609
gyroid 2 0.3 0.01 0.0044 10609 0.12 0.60
gyroid 2 0.4 0.01 0.0032 10609
diamond 4 0 0.005 0.0018 2601 0.06 0.15
diamond 4 0.1 0.01 0.0016 2601
diamond 4 0.2 0.01 0.0040 2601
diamond 4 0.3 0.01 0.0032 2601 0.07 0.15
diamond 4 0.4 0.01 0.0034 2601
primitive 2 0 0.005 0.00022 2601 0.08 0.82
primitive 2 0.1 0.01 0.00041 2601
primitive 2 0.2 0.01 0.00025 2601
primitive 2 0.3 0.01 0.00032 2601 0.09 0.80
primitive 2 0.4 0.01 0.00063 2601'

# figure FILE FIELD [FACTOR]: to two digits, or marked as rounding.
figure() {
    jq ".$2" "$work/$1" | awk -v factor="${3:-1}" '{ if ($1 < 1e-12) print "0*"; else printf "%.2g\n", $1 * factor }'
}

# Describes a wall's samples, its fit and its interpolation, or fails if it is past the fold.
measure() {
    t2s-sample "$1" --cell-size "$2" --offsets "$3" --part surface --tolerance "$4" -o "$work/samples" 2>"$work/message" ||
        return
    t2s-refine "$work/samples" -o "$work/refined" &&
        t2s-info --json "$work/refined" >"$work/refined.json" &&
        t2s-fit "$work/refined" --trace "$work/trace" | t2s-info --json >"$work/fit.json" &&
        t2s-fit "$work/samples" --interpolate | t2s-info --json >"$work/interpolated.json" || exit
}

while read -r surface cell offset tolerance error points first second; do
    row="| $surface | $offset"
    if ! measure "$surface" "$cell" "$offset" "$tolerance"; then
        grep -q 'past the fold' "$work/message"
        echo "$row | $tolerance | $error | refused: past the fold | |" >>"$work/errors"
        echo "$row | $points | refused | | |" >>"$work/points"
        continue
    fi
    measured=$(awk -F, 'END { printf "%.2g", $2 }' "$work/trace")
    echo "$row | $tolerance | $error | $measured | $(figure fit.json error_bound) |" >>"$work/errors"
    echo "$row | $points | $(jq .samples "$work/refined.json") | $(jq .control_points "$work/fit.json")" \
        "| $(jq .control_points "$work/interpolated.json") |" >>"$work/points"
    [ -z "$first" ] || echo "$row | $first | $second | $(figure fit.json seam_angle 100)" \
        "| $(figure fit.json seam_curvature 100) | $(figure interpolated.json seam_angle 100)" \
        "| $(figure interpolated.json seam_curvature 100) |" >>"$work/seams"
done <<<"$CASES"

cat <<END
# The paper's tables beside ours

\`make paper\` writes this page. The paper is Zhao and Zou, *TPMS2STEP* (2024); [method.md](method.md) says where the
methods differ. Its cases have a cell of 2 for gyroid and primitive, and of 4 for diamond. Each row here is

\`\`\`sh
t2s-sample SURFACE --cell-size CELL --offsets OFFSET --part surface --tolerance TOLERANCE | t2s-refine | t2s-fit
\`\`\`

or, for the columns marked *interpolated*, \`t2s-sample ... | t2s-fit --interpolate\`.

## Error

Our error is the largest distance from a sample to its point on the net, from \`--trace\`. Our bound is proven for the
whole patch. At these loose tolerances most of the bound is the allowance between the samples of a coarse grid.

| surface | offset | tolerance | paper: error | ours: error | ours: bound |
|---|---|---|---|---|---|
$(cat "$work/errors")

## Continuity

Largest jumps across seams, in percent. The paper compares first and second derivatives. We compare what does not
depend on the parameters: the normal, where 1 % is 0.01 rad, and the shape operator. 0* is below 1e-10 %.

| surface | offset | paper: first | paper: second | ours: normal | ours: curvature | interpolated: normal | interpolated: curvature |
|---|---|---|---|---|---|---|---|
$(cat "$work/seams")

## Control points

The paper has as many control points as samples, for a quarter of one of our patches.

| surface | offset | paper | ours: samples | ours: control points | interpolated |
|---|---|---|---|---|---|
$(cat "$work/points")
END
