#!/usr/bin/env bats
# Grading in shapes that are hollow, turned or far from the origin.
load common
load deform

ALL=sheet,network-a,network-b

stl() {
    python3 "$ROOT/tests/support/meshes.py" binary "$1"
}

@test "a formula may be negative in the bore of a tube" {
    measured tube primitive --part "$ALL" --size 24x24x6 --clip cylinder --bore 16 --thickness '(hypot(x-12,y-12)-7)/4'
    holds tube.info '(.volume | near(480 * 3.14159265; 0.01)) and (.least_thickness | near(0.25; 1e-3))
        and (.greatest_thickness | near(1.25; 1e-3))'
}

@test "a turned lattice takes the formula in the block's own axes" {
    measured turned primitive --part "$ALL" --size 10x10x8 --rotate -30,10,90 --thickness '0.5+z/10'
    holds turned.info '(.volume | near(800; 0.01)) and (.least_thickness | near(0.5; 1e-3))
        and (.greatest_thickness | near(1.3; 1e-3))'
}

# A square ring around (500, -300), whose corners lie 10 and 14 from there.
@test "a formula may have no value in the hollow of a shape far from the origin" {
    stl 'mapped(revolved([(10, 0), (14, 0), (14, 5), (10, 5)], 4), lambda x, y, z: (x + 500, y - 300, z))' >ring.stl
    formula='0.6+z/10+0*sqrt(abs(x-500)+abs(y+300)-10)'
    measured ring primitive --part "$ALL" --shape ring.stl --thickness "$formula"
    holds ring.info '(.volume | near(960; 0.01)) and (.least_thickness | near(0.6; 1e-3))
        and (.greatest_thickness | near(1.1; 1e-3))'
    refused_job 1 'reaches zero inside the part' primitive --shape ring.stl --thickness '(abs(x-500)+abs(y+300)-12)/4'
}

@test "only a core is graded, and only tiles near it are fitted" {
    stl 'box(8, 8, 8, at=(101, 101, 101))' >core.stl
    measured cored primitive --part "$ALL" --size 200 --core core.stl --thickness '(z-100)/5'
    holds cored.info '(.volume | near(8e6; 1)) and (.least_thickness | near(0.2; 1e-3))'
    t2s-shape --size 200 --core core.stl >shape.t2s
    t2s-sample primitive | t2s-grade --thickness '(z-100)/5' --shape shape.t2s --csv | grep -c '^tile,' >cored
    t2s-sample primitive | t2s-grade --thickness 1 --cells 4 --clip none --csv | grep -c '^tile,' >block
    [ "$(<cored)" -le "$(<block)" ]
}

# The primitive surface has a pore of one network at the cell's corner, and of the other at its centre.
@test "solids that no wall cuts go to the same parts as in a uniform lattice" {
    stl 'box(9, 9, 9) + box(1, 1, 1, at=(39.5, -0.5, -0.5)) + box(1, 1, 2, at=(64.5, 4.5, 4))' >three.stl
    for part in network-a network-b; do
        measured uniform primitive --part "$part" --shape three.stl --thickness 1
        measured graded primitive --part "$part" --shape three.stl --thickness '1+0*z'
        holds graded.info ".volume | near($(jq .volume uniform.info); 0.3)"
    done
}
