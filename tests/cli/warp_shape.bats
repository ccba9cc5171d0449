#!/usr/bin/env bats
# Warps of filled shapes that are hollow, have a skin, or lie far from the origin.
load common
load deform

ALL=sheet,network-a,network-b

stl() {
    python3 "$ROOT/tests/support/meshes.py" binary "$1"
}

# A square ring of 960 mm^3 around (500, -300), whose corners lie 10 and 14 from there.
ring() {
    stl 'mapped(revolved([(10, 0), (14, 0), (14, 5), (10, 5)], 4), lambda x, y, z: (x + 500, y - 300, z))'
}

@test "a map needs no value in a bore, and the density is that in the warped tube" {
    measured tube primitive --part "$ALL" --size 16x16x4 --clip cylinder --bore 10 \
        --warp 'x;y;z*(2+0*sqrt(hypot(x-8,y-8)-5))+(x-8)^2/50'
    holds tube.info '.volume | near(2 * 156 * 3.14159265; 0.05)'
    measured plain primitive --size 16x16x4 --clip cylinder --bore 10
    holds tube.info ".density | near($(jq .density plain.info); 1e-3)"
}

@test "a skin with its sealed cavities follows a shear" {
    sound skin primitive --part "$ALL" --size 10x10x8 --skin 1 --warp 'x+z^2/50;y;1.5*z'
    holds skin.info '.volume | near(1200; 0.05)'
}

@test "a map may fold, or have no value, in the hollow of a shape" {
    ring >ring.stl
    depth='(abs(x-500)+abs(y+300)-10)'
    measured void primitive --part "$ALL" --shape ring.stl --warp "x;y;z*(2+0*sqrt($depth))"
    holds void.info '.volume | near(1920; 0.05)'
    # The hollow comes within 7.07 of the axis, and the map flattens it at 6.9.
    measured fold primitive --shape ring.stl --tolerance 0.01 --warp 'x;y;z*((x-500)^2+(y+300)^2-6.9^2)/100'
    refused_job 1 'folds the part' primitive --shape ring.stl --warp 'x;y;z*((x-500)^2+(y+300)^2-8^2)/100'
}

# A whole turn takes 40 mm, so the far block lands on the near one, or just above it.
@test "a shape may be wrapped into its own hollow, but not onto its material" {
    wrap='(20-y)*sin(x*pi/20);20-(20-y)*cos(x*pi/20);z'
    stl 'box(6, 4, 4) + box(6, 4, 4, at=(40, 0, 4.2))' >clear.stl
    stl 'box(6, 4, 4) + box(6, 4, 4, at=(40, 0, 3.8))' >meeting.stl
    measured clear primitive --part "$ALL" --shape clear.stl --warp "$wrap"
    holds clear.info '.volume | near(2 * 96 * 18 * 3.14159265 / 20; 0.05)'
    refused_job 1 'onto itself' primitive --part "$ALL" --shape meeting.stl --warp "$wrap"
}

@test "a cone keeps its kind under a motion, and its apex under a shear" {
    make-shape cone cone.step >/dev/null
    job=(primitive --part "$ALL" --cell-size 20 --phase '0.1,0.2,0.3' --shape cone.step)
    measured kept "${job[@]}" --warp 'y;0-x;2*z'
    holds kept.info '.volume | near(4000 / 3 * 3.14159265; 0.05)'
    t2s-step kept.t2s | grep -c CONICAL_SURFACE
    measured sheared "${job[@]}" --warp '0-x;y;z+x^2/50'
    holds sheared.info '.volume | near(2000 / 3 * 3.14159265; 0.05)'
    t2s-step sheared.t2s -o sheared.step
    step-import sheared.step >sheared.json
    holds sheared.json '.valid and (.volume | near(2000 / 3 * 3.14159265; 0.05))'
}

@test "a ball of splines keeps its poles" {
    make-shape spline-sphere ball.step >/dev/null
    t2s-shape ball.step | t2s-info --json >ball.info
    measured sheared primitive --part "$ALL" --cell-size 20 --phase 0.1,0.2,0.3 --shape ball.step --warp 'x+z^2/50;y;2*z'
    holds sheared.info ".volume / $(jq .volume ball.info) | near(2; 1e-4)"
    t2s-step sheared.t2s -o sheared.step
    step-import sheared.step >sheared.json
    holds sheared.json ".valid and (.volume / $(jq .volume ball.info) | near(2; 1e-4))"
}
