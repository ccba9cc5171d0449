#!/usr/bin/env bats
# t2s-sample, t2s-refine and t2s-fit as users run them. tests/unit/nets.c measures the nets against the true walls.
# shellcheck disable=SC2016 # the dollar signs belong to awk
load common

# described SAMPLE-OPTIONS...: describes the nets in nets.json.
described() {
    nets "$@" | t2s-info --json >nets.json
}

# edit AWK-ACTION: changes the first grid of a CSV stream, whose x, y, z start at field 12.
edit() {
    awk -F, -v OFS=, -v CONVFMT=%.17g '$1 == "grid" && !done++ { '"$1"' } 1'
}

# saddle ROWS COLUMNS [POWER]: z = sin x cos y over 3 x 2 mm, with rows that are uneven for a power other than 1.
saddle() {
    awk -v rows="$1" -v columns="$2" -v power="${3:-1}" 'BEGIN {
        print "patch,i,j,x,y,z"
        for (i = 0; i < rows; i++)
            for (j = 0; j < columns; j++) {
                x = 3 * (i / (rows - 1)) ^ power; y = 2 * j / (columns - 1)
                printf "top,%d,%d,%.12f,%.12f,%.12f\n", i + 1, j + 1, x, y, sin(x) * cos(y)
            }
    }'
}

@test "the exact sheets have small nets, G2 seams, a proven bound and the volume of the closed form" {
    for row in "gyroid 3.091443798779 -8 49" "diamond 3.837784713513 -16 64" "primitive 2.345102884044 -4 64"; do
        read -r surface area euler points <<<"$row"
        described "$surface"
        holds nets.json "(.max_control_points | at_most($points)) and .error_basis == \"proven\"
            and (.error_bound | at_most(0.001)) and (.seam_angle | at_most(1e-12)) and (.seam_curvature | at_most(1e-10))
            and (.volume | near(100 * $area + 3.14159265359 / 6 * $euler; 200 * $area * 0.001))"
    done
}

@test "offsets of 0.9 of the fold limit still need at most 64 control points" {
    for row in "gyroid 3.388" "diamond 2.669" "primitive 4.173"; do
        described "${row% *}" --thickness "${row#* }"
        holds nets.json '(.max_control_points | at_most(64)) and (.seam_angle | at_most(1e-12))'
    done
}

@test "the floor of the tolerance is met, in a stretched cell too" {
    described diamond --cell-size 8x10x12.5 --tolerance 0.01um
    holds nets.json '(.error_bound | at_most(1e-5)) and (.seam_angle | at_most(1e-12))
        and (.least_thickness | near(0.8; 1e-9)) and (.greatest_thickness | near(1.25; 1e-9))'
}

@test "a hundredth of the tolerance takes about ten times the rows" {
    for tolerance in 1e-2 1e-4; do
        t2s-sample gyroid --tolerance $tolerance --csv | awk -F, '$1 == "grid" { print $6, $9 }' | tail -1 >>grids
    done
    cat grids
    paste -s grids | awk '{ good = NF == 4 && $3 > 4 * $1 && $3 < 12 * $1 && $2 <= 1e-2 && $4 <= 1e-4 } END { exit !good }'
}

@test "--density is met for every part and form" {
    described gyroid --cell-size 4 --density 10%
    holds nets.json '(.density | near(0.1; 1e-4)) and .levels == null'
    described diamond --density 0.5 --part network-a
    holds nets.json '(.density | near(0.5; 1e-9)) and .offsets == [0]'
    described primitive --density 0.3 --part 'Network-B, sheet,network-a'
    holds nets.json '(.parts[0].density | near(0.3; 1e-4)) and (.parts[1].density | near(0.4; 1e-4))'
    described iwp --density 0.25 --part network-b
    holds nets.json '(.density | near(0.25; 1e-3)) and (.levels | length) == 1 and .error_basis == "estimated"'
    described gyroid --form nodal --density 0.3
    holds nets.json '(.density | near(0.3; 1e-3)) and .levels[0] == -.levels[1] and (.seam_angle | at_most(1e-12))'
}

@test "every surface works by default, and the limits that --list shows are accepted" {
    t2s-sample --list --cell-size 20 >list
    tr -d '()' <list | awk 'NF == 2 && /^[a-z]/ { name = $0 } $1 == "thickness" { print name, $4 }' >limits
    [ "$(wc -l <limits)" -eq 12 ]
    while read -r surface form thickness; do
        described "$surface" --form "$form"
        holds nets.json '(.seam_angle | at_most(1e-3)) and (.error_bound | at_most(0.001))'
        t2s-sample "$surface" --form "$form" --cell-size 20 --thickness "$thickness" -o thick.t2s
    done <limits
}

@test "wrong options get one message with the limit" {
    refused 1 'past the fold limit of 0.3765 mm' t2s-sample gyroid --cell-size 2 --offsets -0.4,0.4
    refused 1 'too close to the fold' t2s-sample gyroid --thickness 3.76
    refused 1 'past the limit of 1.4142' t2s-sample gyroid --levels 0,1.5
    refused 1 '0.935' t2s-sample gyroid --density 0.99
    refused 2 'floor of 1e-05 mm' t2s-sample gyroid --tolerance 9e-6
    refused 2 'unknown surface .*split-p' t2s-sample giroid
    refused 2 'name a surface' t2s-sample
    refused 2 'only one of' t2s-sample gyroid --thickness 1 --density 0.2
    refused 2 'two walls' t2s-sample gyroid --offsets 0.2
    refused 2 'apart' t2s-sample gyroid --offsets 0.2,0.2
    refused 2 'above 0' t2s-sample gyroid --thickness -1
    refused 2 't2s-grade' t2s-sample gyroid --thickness '0.5+z/20'
    refused 2 'form minimal' t2s-sample gyroid --form minimal --levels 0,1
    refused 2 'no minimal form' t2s-sample iwp --form minimal
    refused 2 'sheet twice' t2s-sample gyroid --part sheet,sheet
    refused 2 "'' is not sheet" t2s-sample gyroid --part sheet,
    refused 2 '3 to 9' t2s-refine --degree 2
    refused 2 'not g1 or g2' t2s-refine --continuity c1
}

@test "seams that are not G2 get smoother with the tolerance" {
    described iwp --tolerance 0.1um
    holds nets.json '.seam_angle | at_most(1.2e-4)'
}

@test "--degree 3 gives bicubics with closed, smooth seams" {
    t2s-sample diamond | t2s-refine --degree 3 | t2s-fit | t2s-info --json >nets.json
    holds nets.json '.max_degree == 3 and (.seam_angle | at_most(1e-3)) and (.edge_gap | at_most(1e-12))'
}

# g1 REFINE-OPTION...: describes in nets.json what --continuity g1 makes of the samples on standard input.
g1() {
    t2s-refine --continuity g1 "$@" | t2s-fit | t2s-info --json >nets.json
}

@test "--continuity g1 gives tangent seams at a degree that follows the tolerance" {
    for row in "gyroid 0.005 4" "gyroid 0.0016 4" "gyroid 0.0005 5" "diamond 0.1 3" "diamond 0.001 4" \
        "primitive 0.1 4" "primitive 0.003 4" "primitive 0.0005 5"; do
        read -r surface tolerance degree <<<"$row"
        t2s-sample "$surface" --tolerance "$tolerance" | g1 2>message
        [ ! -s message ]
        holds nets.json ".max_degree == $degree and .max_control_points == $(((degree + 1) ** 2))
            and .error_basis == \"proven\" and (.error_bound | at_most($tolerance)) and (.seam_angle | at_most(1e-12))"
    done
}

@test "a G1 gyroid of degree 4 imports with the volume of the closed form" {
    tpms2step gyroid --continuity G1 --tolerance 0.005 -o part.step
    step-import part.step >part.json
    holds part.json '.valid and .open_edges == 0 and .max_poles == 25
        and (.volume | near(309.1443798779 - 3.14159265359 * 8 / 6; 2 * 309.15 * 0.005))'
}

@test "--continuity g1 never gives a larger net than g2, which is the default" {
    for model in "gyroid --thickness 3.3" "diamond --cell-size 8x10x12.5 --tolerance 0.01um" \
        "primitive --levels -0.8,0.3" "gyroid --form nodal --density 0.4 --tolerance 1e-4"; do
        # shellcheck disable=SC2086 # the model has several words
        t2s-sample $model -o samples.t2s
        t2s-refine samples.t2s | t2s-fit -o default.t2s
        t2s-refine samples.t2s --continuity g2 | t2s-fit | t2s-cat --table nets >g2.csv
        t2s-cat --table nets default.t2s | cmp - g2.csv
        g1 <samples.t2s
        holds nets.json "(.control_points | at_most($(wc -l <g2.csv) - 1)) and (.seam_angle | at_most(1e-12))"
    done
}

@test "--continuity g1 holds at a fixed degree, and through the text encoding" {
    for degree in 3 4 5 9; do
        t2s-sample primitive --offsets -0.2,0.9 --tolerance 2e-4 --csv | g1 --degree $degree --csv
        holds nets.json ".max_degree == $degree and (.seam_angle | at_most(1e-12)) and (.error_bound | at_most(2e-4))"
    done
}

@test "a continuity that is asked for and not met gets one note with the jump" {
    while read -r surface continuity degree option cause; do
        { t2s-sample "$surface" --tolerance 0.01 | t2s-refine --continuity "$continuity" --degree "$degree" |
            t2s-fit "$option" -o nets.t2s; } 2>message
        [ "$(wc -l <message)" -eq 1 ]
        grep -q -e "$cause" message
        t2s-info --json nets.t2s >nets.json
        holds nets.json ".seam_angle | at_most(1e-3) and near($(sed 's/.* up to \([^ ]*\) rad.*/\1/' message); 0.2 * .)"
        t2s-cat --table seams nets.t2s | sed 1d | cut -d, -f7 | sort -u | cmp - <(echo closed)
    done <<'END'
iwp g1 7 --csv no exact G1 or G2 seams
iwp g2 7 --csv no exact G1 or G2 seams
gyroid g2 4 --csv need --degree 6
gyroid g1 4 --interpolate G1 only without --interpolate
gyroid g2 6 --interpolate G2 only without --interpolate
END
    { t2s-sample iwp --tolerance 0.01 | t2s-refine | t2s-fit -o nets.t2s; } 2>message
    [ ! -s message ]
}

@test "--interpolate has one control point for each sample, with or without t2s-refine" {
    for refine in t2s-refine cat; do
        t2s-sample primitive --tolerance 0.1 | $refine >samples.t2s
        t2s-fit --interpolate samples.t2s | t2s-info --json >nets.json
        holds nets.json ".max_degree == 3 and (.seam_angle | at_most(1e-3)) and (.error_bound | at_most(0.1))
            and .control_points == $(t2s-info --json samples.t2s | jq .samples)"
    done
}

@test "without t2s-refine the fit meets the tolerance and says what is missing" {
    t2s-sample gyroid | t2s-fit 2>message | t2s-info --json >nets.json
    grep -q 'G2 only with t2s-refine' message
    holds nets.json '(.error_bound | at_most(0.001)) and (.seam_angle | at_most(1e-3))'
}

@test "--trace shows the error falling while the seams stay closed" {
    t2s-sample gyroid | t2s-refine >samples.t2s
    for option in --csv --interpolate; do
        t2s-fit samples.t2s $option --trace trace.csv -o nets.t2s
        [ "$(head -1 trace.csv)" = iteration,error,rms_error,seam_residual ]
        awk -F, 'NR == 2 { first = $2 } NR > 2 && !($4 < 1e-12) { open = 1 }
                 END { exit open || NR < 6 || !(first > 0.001 && $2 < 0.001) }' trace.csv
    done
    refused 2 'trace' t2s-fit samples.t2s --trace samples.t2s
    refused 2 'trace' t2s-fit samples.t2s --trace refused.step
    t2s-info samples.t2s
}

@test "edited samples are refused or followed, never ignored" {
    t2s-sample gyroid --csv >samples.csv
    edit '$(12 + 3 * (5 * $7 + 9)) += 0.05' <samples.csv >edited.csv
    refused 1 'sample 5,9 of patch 0 is 0.05 mm' t2s-refine edited.csv
    refused 1 'misses sample .* of patch 0' t2s-fit edited.csv
    t2s-refine --csv samples.csv | edit '$(12 + 3 * (5 * $7 + 9)) += 0.05' >edited.csv
    refused 1 'misses sample 5,9 of patch 0' t2s-fit edited.csv --trace trace.csv
    [ ! -e trace.csv ]
    # The centre of the patch may move along its axis of symmetry.
    edit '$(14 + 3 * int($6 * $7 / 2)) += 0.05' <samples.csv | t2s-fit --interpolate 2>message | t2s-info --json >nets.json
    grep -q 'only the given points' message
    holds nets.json '.error_basis == "points"'
}

@test "a stream that cannot give a net within the tolerance is refused" {
    t2s-sample gyroid --csv | t2s-refine --csv >refined.csv
    refused 1 'is allowed' t2s-fit refined.csv --tolerance 2e-5
    edit '$10 = 1e9' <refined.csv >edited.csv
    refused 1 'between the samples' t2s-fit edited.csv
    awk -F, -v OFS=, '$1 == "seam" && !done++ { $NF += 1e-4 } 1' refined.csv >edited.csv
    refused 1 'contradict' t2s-fit edited.csv
    awk -F, -v OFS=, '$1 == "seam" && !done++ { $12 = 0.5 } 1' refined.csv >edited.csv
    refused 1 'no symmetry' t2s-fit edited.csv
    sed '0,/^grid/s//other/' refined.csv >edited.csv
    refused 1 'before its grid' t2s-fit edited.csv
    t2s-sample gyroid --csv | awk -F, -v OFS=, '$1 == "seam" && !done++ { $NF += 1 } 1' >edited.csv
    refused 1 'samples that are 1 mm apart' t2s-refine edited.csv
}

@test "unknown records pass through" {
    t2s-sample gyroid --csv | sed 's/^thickness,.*/remark,0,0,1,keep me/' | t2s-refine | t2s-fit --csv >nets.csv
    grep -q '^remark,0,0,1,keep me$' nets.csv
}

@test "a table of points becomes a small net, whatever the order and spacing of its rows" {
    saddle 40 30 >points.csv
    t2s-fit points.csv --tolerance 1um -o nets.t2s
    t2s-info --json nets.t2s >nets.json
    holds nets.json '.form == "table" and .error_basis == "points" and (.error_bound | at_most(0.001)) and (.control_points | at_most(64))'
    { head -1 points.csv; tail -n +2 points.csv | sort -r; } | tr ',.' ';,' | t2s-fit --tolerance 1um | cmp - nets.t2s
    saddle 40 30 2.5 | t2s-fit --tolerance 1um | t2s-info --json >uneven.json
    holds uneven.json "(.control_points | at_most(299)) and (.area | near($(jq .area nets.json); 0.005))"
}

@test "a table's column of notes is ignored" {
    saddle 6 6 | t2s-fit -o plain.t2s
    for heading in Notes remarks COMMENT; do
        saddle 6 6 | sed "1s/^/$heading,/; 2s/^/\"checked, 1.5\",/; 3,\$s/^/,/" | t2s-fit | cmp - plain.t2s
    done
}

@test "few or rough points are interpolated" {
    printf 'patch,i,j,x,y,z\n0,0,0,0,0,0\n0,0,1,0,3,0\n0,1,0,2,0,0\n0,1,1,2,3,0\n' | t2s-fit | t2s-info --json >nets.json
    holds nets.json '.control_points == 4 and (.area | near(6; 1e-9))'
    saddle 9 3 | awk -F, -v OFS=, 'NR > 1 { $6 += NR % 5 / 50 } 1' | t2s-fit --tolerance 1e-5 | t2s-info --json >nets.json
    holds nets.json '.control_points == 27 and (.error_bound | at_most(1e-5))'
}

@test "the samples table and a selection of patches can be fitted" {
    t2s-sample gyroid >samples.t2s
    t2s-cat --table samples samples.t2s | t2s-fit --tolerance 1um | t2s-info --json >nets.json
    holds nets.json '.nets == 2 and (.area | near((309.1443798779 - 4 * 3.14159265359) / 12; 0.01))'
    t2s-cat --select w1 samples.t2s >one.t2s
    t2s-fit one.t2s | t2s-info --json >nets.json
    holds nets.json '.nets == 1 and .error_basis == "proven"'
    refused 1 'straight into t2s-fit' t2s-refine one.t2s
}

@test "a faulty table gets a message that names the place" {
    saddle 5 5 | sed 9d >points.csv
    refused 1 'no point at i = 2, j = 3' t2s-fit points.csv
    saddle 5 5 | sed 9p >points.csv
    refused 1 'line 10.*on line 9' t2s-fit points.csv
    saddle 5 5 | sed '3s/top,1/top,1.5/' >points.csv
    refused 1 'line 3: i is 1.5' t2s-fit points.csv
    saddle 5 5 | head -6 >points.csv
    refused 1 '1 x 5 points' t2s-fit points.csv
    saddle 5 5 | sed -E '2,$s/,[^,]*,[^,]*$/,0,0/' >points.csv
    refused 1 'lie on a curve' t2s-fit points.csv
    echo patch,i,j,x,y,z >points.csv
    refused 1 'no points' t2s-fit points.csv
}
