#!/usr/bin/env bats
# t2s-warp, mostly through tpms2step. A cell at density 0.3 has a volume of 300.
# shellcheck disable=SC2016,SC2154 # the dollar signs belong to jq, and run sets stderr
load common
load deform

TWIST='(x-5)*cos(z/10)-(y-5)*sin(z/10);(x-5)*sin(z/10)+(y-5)*cos(z/10);z'
TIGHT_TWIST='(x-1.5)*cos(2.5*z)-(y-1.5)*sin(2.5*z);(x-1.5)*sin(2.5*z)+(y-1.5)*cos(2.5*z);z'
# Leaves out the points of caps.
IN_BOX='min(x, y, z) > 0.01 and max(x, y, z) < 5.99'

# Bends 40 mm of y through this many degrees.
ring() {
    echo "(15+x)*cos(y*$1*pi/180/40);(15+x)*sin(y*$1*pi/180/40);z"
}

# within_half_circle NAME: no cap or arc of NAME.t2s turns further about the z axis.
within_half_circle() {
    t2s-cat --csv "$1.t2s" -o "$1.csv"
    /usr/bin/python3 "$ROOT/tests/property/warps.py" "$1.csv" >"$1.turn"
    holds "$1.turn" '. > 60 and at_most(180.5)'
}

# like_plain NAME CONDITION: a jq condition on NAME.info, in which $plain is plain.info.
like_plain() {
    jq --slurp '{plain: .[0], warped: .[1]}' plain.info "$1.info" >"$1.both"
    holds "$1.both" ".plain as \$plain | .warped | $2"
}

@test "a taper is within its bound, and keeps its caps planes" {
    sound taper gyroid --form nodal --size 6 --thickness 1 --warp 'x*(1+z/20);y*(1+z/20);z'
    within_bound taper 1 True 'x/(1+z/20), y/(1+z/20), z'
    tpms2step gyroid --form nodal --size 6 --thickness 1 -o plain.step
    step-import plain.step >plain.json
    counts=$(jq -c '[.faces, .plane_faces]' plain.json)
    holds taper.json ".faces > 0 and [.faces, .plane_faces] == $counts"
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
        volume=$(jq -e .volume plain.info)
        holds $clip.json ".volume | near($volume; 0.05)"
    done
}

@test "a bend has the volume of Pappus's rule" {
    sound bend primitive --part network-b --density 0.3 --cells 1x4x1 --warp "$(ring 180)"
    holds bend.json '.volume | near(1200 * 20 * 3.14159265 / 40; 2)'
    holds bend.info '.density | near(0.3; 0.001)'
}

# The primitive's cell is its own mirror image, so its centroid is at x = 5.
@test "a ring that nearly closes is split, imports with Pappus's volume, and takes a mesh" {
    sound ring primitive --part network-b --density 0.3 --cells 1x4x1 --warp "$(ring 359.9)"
    within_half_circle ring
    holds ring.json '.volume | near(1200 * 20 * 359.9 * 3.14159265 / 180 / 40; 2)'
    measured band gyroid --cells 1x6x1 --warp '(5+x)*cos(6.28*y/60);(5+x)*sin(6.28*y/60);z'
    within_half_circle band
    # Turning the gyroid about an axis along y takes x to 10 - x, so the same holds for it.
    measured plain gyroid --cells 1x6x1
    like_plain band '.volume | near($plain.volume * 10 * 6.28 / 60; 0.2)'
    sound small gyroid --size 3x12x3 --part network-a --largest --warp '(2+x)*cos(6.28*y/12);(2+x)*sin(6.28*y/12);z'
    gmsh -3 small.step -clmax 1 -o small.msh >small.log
    run -1 grep -E 'Error|No elements in volume' small.log
    grep -q 'Done meshing 3D' small.log
}

@test "a helix is split where its caps have holes, and so is a second warp of it" {
    measured plain primitive --part network-a --cells 1x4x1
    measured helix primitive --part network-a --cells 1x4x1 --warp "$(ring 1080)+0.8*y"
    within_half_circle helix
    like_plain helix '.volume | near($plain.volume * 20 * 6 * 3.14159265 / 40; 5)'
    tpms2step primitive --part network-a --cells 1x4x1 --warp "$(ring 170)" -o once.t2s
    t2s-warp --tolerance 0.005 'hypot(x,y)*cos(4*atan2(y,x));hypot(x,y)*sin(4*atan2(y,x));z+8*atan2(y,x)' \
        once.t2s -o twice.t2s
    t2s-info --json twice.t2s >twice.info
    within_half_circle twice
    like_plain twice '.volume | near($plain.volume * 20 * 680 * 3.14159265 / 180 / 40; 5)'
}

@test "a twist of one turn in a quarter of a cell splits walls too, keeps the volume, and leaves smooth seams" {
    for clip in box cylinder sphere; do
        measured plain gyroid --size 3x3x5 --thickness 2 --clip $clip
        sound $clip gyroid --size 3x3x5 --thickness 2 --clip $clip --warp "$TIGHT_TWIST"
        like_plain $clip '.wall_faces > $plain.wall_faces and .cap_faces > $plain.cap_faces
            and (.volume | near($plain.volume; 0.01))'
    done
}

@test "mild maps, ripples and half a ring keep their faces and edges" {
    for clip in box cylinder sphere; do
        measured plain primitive --part network-a --cells 2 --clip $clip
        for map in 'x*(1+z/60);y*(1+z/60);z' "${TWIST//z\/10/z/40}" '(60+x)*cos(y/70);(60+x)*sin(y/70);z'; do
            measured mild primitive --part network-a --cells 2 --clip $clip --warp "$map"
            like_plain mild '.faces > 0 and [.faces, .edges] == [$plain.faces, $plain.edges]'
        done
    done
    measured plain primitive --part network-a --cells 1x4x1
    for map in 'x;y;z+sin(y/2)' "$(ring 180)"; do
        measured mild primitive --part network-a --cells 1x4x1 --warp "$map"
        like_plain mild '.faces > 0 and [.faces, .edges] == [$plain.faces, $plain.edges]'
    done
}

@test "the identity gives the uniform solid, with its exact caps" {
    for clip in cylinder sphere; do
        sound plain primitive --clip $clip
        sound same primitive --clip $clip --warp 'x;y;z'
        fields='[.faces, .plane_faces, .cylinder_faces, .sphere_faces, .max_poles]'
        counts=$(jq -c "$fields" plain.json)
        volume=$(jq -e .volume plain.json)
        holds same.json ".${clip}_faces > 0 and $fields == $counts and (.volume | near($volume; 1e-3))"
    done
}

@test "growth along an axis keeps lines, planes and cylinders" {
    sound box primitive --part network-b --warp 'x;y;z*(1+z/10)'
    t2s-cat --csv box.t2s -o box.csv
    straight=$(grep -Ec '^curve,5,10,0,0,0,3,1,2,' box.csv)
    [ "$straight" -ge 12 ]
    grep -q '= *LINE(' box.step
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
    [[ $stderr =~ t2s-sample\ with\ --tolerance\ ([0-9.e-]+),\ and\ t2s-warp\ with\ --tolerance\ 0.001 ]]
    [ ! -e wide.t2s ]
    tpms2step primitive --tolerance "${BASH_REMATCH[1]}" -o tight.t2s
    t2s-warp --tolerance 0.001 '20*x;y;z' tight.t2s | t2s-info --json >wide.info
    holds wide.info '.tolerance == 0.001 and (.error_bound | at_most(0.001))'
}

@test "a tolerance that is out of reach is refused with one that works" {
    refused_job 1 'out of reach' primitive --warp '500*x;y;z'
    [[ $(<message) =~ ask\ for\ ([0-9.e-]+)\ mm ]]
    measured wide primitive --warp '500*x;y;z' --tolerance "${BASH_REMATCH[1]}"
    tpms2step primitive -o plain.t2s
    run -1 --separate-stderr t2s-warp '500*x;y;z' plain.t2s -o wide.t2s
    [[ $stderr =~ out\ of\ reach.*t2s-sample\ with\ --tolerance\ ([0-9.e-]+),.*--tolerance\ ([0-9.e-]+)$ ]]
    tpms2step primitive --tolerance "${BASH_REMATCH[1]}" -o tight.t2s
    t2s-warp --tolerance "${BASH_REMATCH[2]}" '500*x;y;z' tight.t2s -o wide.t2s
}

@test "a second warp asks for a tolerance that works" {
    tpms2step primitive --density 0.3 --warp "$TWIST" -o once.t2s
    for factor in 20 500; do
        run -1 --separate-stderr t2s-warp "$factor*x;y;z" once.t2s -o twice.t2s
        [[ $stderr =~ ask\ for\ ([0-9.e-]+)\ mm ]]
        t2s-warp --tolerance "${BASH_REMATCH[1]}" "$factor*x;y;z" once.t2s | t2s-info --json >twice.info
        holds twice.info ".volume | near(300 * $factor; 0.3 * $factor)"
    done
}

@test "the warning about rough seams gives tolerances that smooth them" {
    tpms2step frd --size 5 -o plain.t2s
    run -0 --separate-stderr t2s-warp --tolerance 0.1 '6*x;y;z' plain.t2s -o rough.t2s
    [[ $stderr =~ normals\ jump.*t2s-sample\ with\ --tolerance\ ([0-9.e-]+),.*--tolerance\ 0.1$ ]]
    tpms2step frd --size 5 --tolerance "${BASH_REMATCH[1]}" -o tight.t2s
    t2s-warp --tolerance 0.1 '6*x;y;z' tight.t2s | t2s-info --json >smooth.info
    holds smooth.info '.seam_angle | at_most(1e-3)'
}

@test "a kink and a step pass when they are rounded off as advised" {
    refused_job 1 'sqrt\(d\^2\+1\) for abs\(d\), or tanh\(d/1\)' primitive --warp 'x;y;z+0.3*abs(z-4.4)'
    measured kink primitive --warp 'x;y;z+0.3*sqrt((z-4.4)^2+1)'
    measured step primitive --warp 'x;y;z+tanh((z-4.4)/1)'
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
    [[ $output == *'leave out --instances'* ]]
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
    for threads in 1 3; do
        T2S_THREADS=$threads tpms2step primitive --part network-a --cells 1x4x1 --warp "$(ring 359)" -o $threads.t2s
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
