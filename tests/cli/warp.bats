#!/usr/bin/env bats
# t2s-warp, mostly through tpms2step. A cell at density 0.3 has a volume of 300.
load common
load deform

TWIST='(x-5)*cos(z/10)-(y-5)*sin(z/10);(x-5)*sin(z/10)+(y-5)*cos(z/10);z'
# Leaves out the points of caps.
IN_BOX='min(x, y, z) > 0.01 and max(x, y, z) < 5.99'

# Bends 40 mm of y through this many degrees.
ring() {
    echo "(15+x)*cos(y*$1*pi/180/40);(15+x)*sin(y*$1*pi/180/40);z"
}

@test "a taper is within its bound, and keeps its caps planes" {
    sound taper gyroid --form nodal --size 6 --thickness 1 --warp 'x*(1+z/20);y*(1+z/20);z'
    within_bound taper 1 True 'x/(1+z/20), y/(1+z/20), z'
    tpms2step gyroid --form nodal --size 6 --thickness 1 -o plain.step
    step-import plain.step >plain.json
    holds taper.json "[.faces, .plane_faces] == $(jq -c '[.faces, .plane_faces]' plain.json)"
}

@test "a twist is within its bound, and takes Booleans and a mesh" {
    sound twist gyroid --form nodal --size 6 --thickness 1 --largest --warp "$TWIST"
    within_bound twist 1 "$IN_BOX" '5+x*cos(z/10)+y*sin(z/10), 5-x*sin(z/10)+y*cos(z/10), z'
    meshes twist
}

@test "a graded part that is stretched keeps the tolerance" {
    sound both gyroid --form nodal --size 6x6x6 --thickness '0.6+z/10' --warp 'x;y;10*(exp(z/3)-1)'
    within_bound both '0.6+z/10' True 'x, y, 3*log(1+z/10)'
    holds both.info '.tolerance == 0.001 and .graded and .warped'
}

@test "a twist keeps the volume under every clip, and in a mirror" {
    for clip in box cylinder sphere none; do
        measured plain primitive --density 0.3 --clip $clip
        sound $clip primitive --density 0.3 --clip $clip --warp "-(${TWIST/;/);}"
        holds $clip.json ".volume | near($(jq .volume plain.info); 0.05)"
    done
}

@test "a bend has the volume of Pappus's rule" {
    sound bend primitive --part network-b --density 0.3 --cells 1x4x1 --warp "$(ring 180)"
    holds bend.json '.volume | near(1200 * 20 * 3.14159265 / 40; 2)'
    holds bend.info '.density | near(0.3; 0.001)'
}

@test "the identity gives the uniform solid, with its exact caps" {
    for clip in cylinder sphere; do
        sound plain primitive --clip $clip
        sound same primitive --clip $clip --warp 'x;y;z'
        fields='[.faces, .plane_faces, .cylinder_faces, .sphere_faces, .max_poles]'
        holds same.json "$fields == $(jq -c "$fields" plain.json) and (.volume | near($(jq .volume plain.json); 1e-3))"
    done
}

@test "growth along an axis keeps lines, planes and cylinders" {
    sound box primitive --part network-b --warp 'x;y;z*(1+z/10)'
    [ "$(grep -c '= *LINE(' box.step)" -ge 12 ]
    sound round primitive --part network-b --clip cylinder --warp 'x;y;z*(1+z/10)'
    holds round.json '.cylinder_faces > 0'
}

@test "two warps compose" {
    tpms2step primitive --density 0.3 --tolerance 1e-4 --warp "$TWIST" -o once.t2s
    t2s-warp --tolerance 1e-3 -- '-x;2*y;z+x^2/50' once.t2s | t2s-info --json >twice.info
    holds twice.info '(.volume | near(600; 0.3)) and .density == null'
}

@test "t2s-warp alone says what tolerance to ask for, and that is enough" {
    tpms2step primitive -o plain.t2s
    run -1 --separate-stderr t2s-warp '20*x;y;z' plain.t2s -o wide.t2s
    # shellcheck disable=SC2154 # run sets it
    [[ $stderr =~ t2s-sample\ with\ --tolerance\ ([0-9.e-]+),\ and\ t2s-warp\ with\ --tolerance\ 0.001 ]]
    [ ! -e wide.t2s ]
    tpms2step primitive --tolerance "${BASH_REMATCH[1]}" -o tight.t2s
    t2s-warp --tolerance 0.001 '20*x;y;z' tight.t2s | t2s-info --json >wide.info
    holds wide.info '.tolerance == 0.001 and (.error_bound | at_most(0.001))'
    refused_job 1 'out of reach' primitive --warp '500*x;y;z'
}

@test "seams stay smooth although the map magnifies their jumps" {
    measured sheared fischer-koch-s --warp 'x*(1+z/20);y*(1+z/20);z'
    measured graded gyroid --thickness '0.5+z/10' --warp '4*x;y;z'
}

@test "folds, jumps and values that are not finite are refused with their place" {
    refused_job 1 'folds.*z=4\.3$' gyroid --warp 'x;y;(z-4.3)^2'
    refused_job 1 'folds.*z=4\.[23]' gyroid --warp 'x;y;(z-4.3)^3'
    refused_job 1 'folds' gyroid --warp 'x;y;z+1.02*sin(z)'
    refused_job 1 'not finite.*z=0' gyroid --warp 'x;y;sqrt(z-1)'
    refused_job 1 'jumps.*z=4\.[34]' gyroid --warp 'x;y;z+(z>4.4)'
    refused_job 2 'position 7: x;y;z\+<here>' gyroid --warp 'x;y;z+'
    tpms2step gyroid --cells 2 --instances -o instances.t2s
    run -1 t2s-warp 'x;y;z' instances.t2s -o none.t2s
    [[ $output == *--instances* ]]
}

@test "a part that meets itself is refused, and one that just misses itself is not" {
    for degrees in 360 361 720; do
        refused_job 1 'onto itself' primitive --cells 1x4x1 --warp "$(ring $degrees)"
    done
    refused_job 1 'onto itself' primitive --cells 1x4x1 --clip none --warp "$(ring 360)"
    refused_job 1 'onto itself' primitive --cells 1x4x1 --warp "$(ring 720)+y*0.49"
    measured ring primitive --cells 1x4x1 --warp "$(ring 359.9)"
    measured helix primitive --cells 1x4x1 --warp "$(ring 720)+y*0.51"
}

@test "the map may be undefined, or fold, just outside the part" {
    sound root gyroid --form nodal --size 6 --thickness 1 --warp 'x;y;5*sqrt(z+1)'
    within_bound root 1 True 'x, y, (z/5)**2-1'
    for map in 'x;y;z+0*sqrt(z)' 'x;y;10-abs(z-10)' 'min(x,10);y;z'; do
        measured same gyroid --density 0.3 --warp "$map"
        holds same.info '.volume | near(300; 0.3)'
    done
    measured round gyroid --clip cylinder --warp 'x;y;z*(1+z/20)+0*sqrt(25-(x-5)^2-(y-5)^2)'
}

@test "any number of threads gives the same B-rep" {
    tpms2step gyroid --cells 3 --tolerance 1e-4 --largest -o plain.t2s
    for threads in 1 3; do
        T2S_THREADS=$threads t2s-warp --tolerance 1e-3 'x*(1+z/60);y;z' plain.t2s -o $threads.t2s
    done
    cmp 1.t2s 3.t2s
}

@test "the scaled models in examples are one body each" {
    for name in taper growth ring twist; do
        "$ROOT/examples/graded/$name.sh" $name.t2s
        t2s-info --json $name.t2s >$name.info
        holds $name.info '.warped and .bodies == 1 and (.error_bound | at_most(0.001))'
    done
}
