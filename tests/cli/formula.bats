#!/usr/bin/env bats
# Arithmetic in options and job tables. tests/unit/formula.c and quantity.c have the grammar's cases.
load common

PI=3.141592653589793

# body FILE: a stream without its history.
body() {
    t2s-cat --csv "$1" | grep -v '^history'
}

# same_solid FILE OPTION...: the options give the stream in FILE.
same_solid() {
    tpms2step primitive "${@:2}" -o other.t2s
    body "$1" >one
    body other.t2s >other
    cmp one other
}

@test "a constant gives the same solid as its value" {
    tpms2step primitive --cell-size 2*pi --size '2*pix2*pi x PI' --thickness pi/4 --tolerance 'pi/2^8' \
        --phase '1/2^2,0,max(0, 1/8)' --degree 2+3 -o constant.t2s
    same_solid constant.t2s --cell-size 6.283185307179586 --size "6.283185307179586x6.283185307179586x$PI" \
        --thickness 0.7853981633974483 --tolerance 0.01227184630308513 --phase 0.25,0,0.125 --degree 5
    tpms2step primitive --tolerance 0.02 --offsets '-sqrt(1/4)mm,2*250um' -o offsets.t2s
    same_solid offsets.t2s --tolerance 0.02 --thickness 1
}

@test "a formula takes capitals, blanks and percentages" {
    tpms2step primitive --tolerance 0.02 --density '25%+SIN (Z/PI)/20' -o typed.t2s
    same_solid typed.t2s --tolerance 0.02 --density '0.25+sin(z/pi)/20'
}

@test "a chain of comparisons is refused, and its smooth mend gives the band" {
    refused 2 "chain of comparisons.*write '0.5+0.5\*(2<z && z<4)'" tpms2step primitive --thickness '0.5+0.5*(2<z<4)'
    mend=$(awk -F"'" '{ print $(NF - 1) }' message)
    tpms2step primitive --tolerance 0.01 --thickness "$mend" -o band.t2s
    t2s-info --json band.t2s >band.json
    holds band.json '(.least_thickness | near(0.5; 0.01)) and (.greatest_thickness | near(1; 0.01))'
}

@test "a difference that looks like a range is reported once, with a ramp that works" {
    tpms2step primitive --tolerance 0.02 --thickness 1.5-0.5 -o difference.t2s 2>said
    [ "$(wc -l <said)" -eq 1 ]
    grep -q "'1.5-0.5' was read as 1," said
    same_solid difference.t2s --tolerance 0.02 --thickness 1
    ramp=$(awk -F"'" '{ print $4 }' said)
    tpms2step primitive --tolerance 0.02 --thickness "$ramp" -o ramp.t2s
    t2s-info --json ramp.t2s >ramp.json
    holds ramp.json '(.least_thickness | near(0.5; 0.02)) and (.greatest_thickness | near(1.5; 0.02))'
    refused 2 "range.*'0.2+0.2\*z/10'" tpms2step primitive --density 20%-40%
    refused 2 'range' tpms2step primitive --offsets -0.5-0.5
    refused 2 'join three with x' tpms2step primitive --cells '2*2*2'
}

@test "a job table takes constants and whole numbers with a point, and reports a range" {
    printf '%s\n' name,cell-size,thickness,cells,degree a,2*pi,pi/4,1.0,5.0 b,10,1.5-0.5,1.0x1.0x1.0, >jobs.csv
    tpms2step primitive --tolerance 0.02 --batch jobs.csv --format t2s --out-dir out 2>said
    same_solid out/a.t2s --tolerance 0.02 --cell-size 6.283185307179586 --thickness 0.7853981633974483 --degree 5
    grep -q "^b,.*'1.5-0.5' was read as 1," out/results.csv
}
