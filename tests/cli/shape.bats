#!/usr/bin/env bats
# t2s-shape: its options, its inputs, and the repair of STL. Volumes are worked out from the stream by meshes.py.
load common

OCCT_DATA=/usr/share/opencascade/data

# mesh EXPRESSION [binary|text]
mesh() {
    /usr/bin/python3 "$ROOT/tests/support/meshes.py" "${2:-binary}" "$1"
}

# gives CONDITION NOTE ARGUMENT...: the list of solids meets the condition. Standard error matches NOTE, or is empty.
gives() {
    t2s-shape --csv "${@:3}" 2>notes >shape.csv || { cat notes && false; }
    cat notes
    if [ -n "$2" ]; then grep -q -e "$2" notes; else [ ! -s notes ]; fi
    /usr/bin/python3 "$ROOT/tests/support/meshes.py" measure <shape.csv >shape.json
    holds shape.json "$1"
}

CUBE='length == 1 and (.[0] | .faces == 6 and .edges == 12 and .vertices == 8 and (.volume | near(1000; 0.002)))'

# mends EXPRESSION NOTE [CONDITION], and refuses EXPRESSION PATTERN
mends() {
    mesh "$1" >in.stl
    gives "${3:-$CUBE}" "$2" in.stl
}

refuses() {
    mesh "$1" >in.stl
    refused 1 "$2" t2s-shape in.stl
}

# volumes VOLUME...: a condition on the solids, in any order.
volumes() {
    local IFS=,
    echo "([(map(.volume) | sort), [$*]] | (.[0] | length) == $# and all(transpose[]; .[1] as \$v | .[0] | near(\$v; 0.002)))"
}

# edit FILE EXPRESSION: prints a Python expression of the file's bytes b.
edit() {
    /usr/bin/python3 -c 'import struct, sys; b = open(sys.argv[1], "rb").read(); sys.stdout.buffer.write(eval(sys.argv[2]))' "$@"
}

# archive OPTION FILE...: a ZIP archive on standard output, which is streamed if that is a pipe.
archive() {
    /usr/bin/python3 -c 'import sys, zipfile
with zipfile.ZipFile(sys.stdout.buffer, "w", zipfile.ZIP_STORED if sys.argv[1] == "stored" else zipfile.ZIP_DEFLATED) as z:
    for name in sys.argv[2:]:
        with z.open(name, "w", force_zip64=sys.argv[1] == "zip64") as member:
            member.write(open(name, "rb").read())' "$@"
}

@test "a built-in exchanger has the volumes of its zones" {
    gives '.[0] | [.fills, .volumes] | transpose | group_by(.[0]) | map([.[0][0], (map(.[1]) | add | round)]) ==
        [[0, 8 * 18 * 28], [3, 2 * 8 * 28], [5, 2 * 18 * 28], [7, 4 * 28 + 2 * 200]]' '' \
        --size 10x20x30 --skin 1 --open-a x --open-b Y
}

@test "wrong options say the mend" {
    mesh 'box()' >in.stl
    refused 2 'needs --skin' t2s-shape --size 10 --open x
    refused 2 'must be below 5 mm' t2s-shape --size 10 --skin 5
    t2s-shape --size 10 --skin 9.9 --open x,y,z+ -o thick.t2s
    refused 2 'too thin' t2s-shape --size 10 --skin 1e-6
    refused 2 'not be negative' t2s-shape --size 10 --skin -1
    refused 2 "no side 'x'; name z-, z+, side" t2s-shape --size 10 --clip cylinder --skin 1 --open x
    refused 2 'did you mean z+' t2s-shape missing.step --skin 1 --open top
    refused 2 'needs --clip cylinder' t2s-shape --size 10 --bore 2
    refused 2 'diameter, 10 mm' t2s-shape --size 10 --clip cylinder --bore 10
    refused 2 'needs --size' t2s-shape --clip sphere
    refused 2 'exclude a FILE' t2s-shape in.stl --size 10
    refused 2 'as --core FILE' t2s-shape in.stl --skin 1
    refused 2 'is for STL' t2s-shape "$OCCT_DATA/step/screw.step" --shape-unit in
    refused 2 'not um, mm' t2s-shape in.stl --shape-unit furlong
    refused 2 'both be standard input' t2s-shape --core -
    run -2 t2s-shape in.stl -o in.stl
    gives "$CUBE" '' in.stl
}

@test "a shape stream passes, converts, and is no other stage" {
    t2s-shape --size 10 --clip cylinder --bore 2 --skin 1 --open z -o tube.t2s
    t2s-cat tube.t2s --csv | t2s-cat | cmp - tube.t2s
    t2s-cat tube.t2s --csv >tube.csv
    t2s-shape tube.csv --csv | grep ^solid | cmp - <(grep ^solid tube.csv)
    grep -v '^end' tube.csv | cut -d, -f1 | sort -u | while read -r kind; do grep -qx ".It Ic $kind" "$ROOT/man/t2s.5"; done
    refused 2 'zones are fixed' t2s-shape tube.t2s --skin 1
    refused 1 'holds a shape, not .*; give it to t2s-assemble as --shape' t2s-assemble tube.t2s
    t2s-sample primitive -o samples.t2s
    refused 1 'holds samples, not a shape' t2s-shape samples.t2s
    awk -F, -v OFS=, '/^solid-vertex/ && $5 == 3 { $8 += 0.01 } 1' tube.csv >moved.csv
    refused 1 'does not end at its vertex, near x=' t2s-shape moved.csv
    awk -F, -v OFS=, '/^solid-edge/ && $5 == 3 { $5 = 4 } 1' tube.csv >skipped.csv
    refused 1 'its id is 4, not 3' t2s-shape skipped.csv
}

@test "STL and STEP are known by content, in pipes, gzip and ZIP" {
    mesh 'box()' >cube.step
    cp "$OCCT_DATA/step/screw.step" screw.stl
    mkdir scratch
    echo 'Read me' >note.txt
    for file in cube.step screw.stl; do
        t2s-shape $file -o plain.t2s
        gzip -c $file >packed
        archive deflated $file note.txt >1.zip
        archive stored $file >2.zip
        archive zip64 $file | cat >3.zip
        for packed in packed 1.zip 2.zip 3.zip; do TMPDIR=scratch t2s-shape $packed | cmp - plain.t2s; done
        TMPDIR=scratch t2s-shape < <(cat $file) | cmp - plain.t2s
    done
    rmdir scratch
    archive deflated cube.step screw.stl >both.zip
    refused 1 'several shapes, such as cube.step and screw.stl' t2s-shape both.zip
    head -c 3000 1.zip >short.zip
    refused 1 'truncated or corrupt' t2s-shape short.zip
    edit 2.zip 'b[:9000] + b"?" + b[9001:]' >changed.zip
    refused 1 'CRC' t2s-shape changed.zip
    TMPDIR=missing refused 1 'set TMPDIR' t2s-shape 1.zip
}

@test "other files are named for what they are" {
    mkdir 3D
    echo '<?xml version="1.0"?>' >3D/3dmodel.model
    printf 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n' >obj
    archive deflated 3D/3dmodel.model >3mf
    archive deflated obj >zip
    printf '%72sS      1\n' 'A bracket' >iges
    tpms2step primitive --pixels 32 -o picture.png
    : >empty
    echo '<!DOCTYPE html><html>Sign in</html>' >page
    /usr/bin/python3 -c 'import random, sys; sys.stdout.buffer.write(random.Random(1).randbytes(5000))' >noise
    for pair in obj:'an OBJ mesh' 3mf:'a 3MF file' zip:'obj is an OBJ mesh' iges:'an IGES file' picture.png:'a PNG picture' \
        empty:'is empty' page:'a web page' noise:'binary data of an unknown kind' 3D:'Is a directory'; do
        refused 1 "${pair#*:}" t2s-shape "${pair%%:*}"
    done
}

@test "text STL as programs write it" {
    mesh 'box()' text >cube.stl
    for change in b 'b.upper()' 'b.replace(b"\n", b"\r\n")' 'b.replace(b"\n", b"\r")' 'b"\xef\xbb\xbf" + b + b"\x1a"' \
        'b.replace(b"\n", b" ")' 'b.replace(b".", b",")' 'b.replace(b"normal 0", b"normal -nan(ind)")' \
        'b.replace(b"test", b"facet vertex \xe9")' 'b.replace(b"endfacet\n", b"endfacet\nendsolid\nsolid\n", 3)' \
        'b.replace(b"endloop", b"end loop").replace(b"endfacet", b"end facet").replace(b"endsolid", b"end solid")' \
        'b.decode().encode("utf-16")'; do
        edit cube.stl "$change" >in.stl
        gives "$CUBE" '' in.stl
    done
    head -n -1 cube.stl >in.stl
    gives "$CUBE" "no 'endsolid'" in.stl
    head -n -8 cube.stl >in.stl
    refused 1 'truncated: it ends early' t2s-shape in.stl
    head -c 1000 cube.stl >in.stl
    refused 1 'truncated' t2s-shape in.stl
    sed '5s/0.000000e+00/NaN/;s/$/\r/' cube.stl >in.stl
    refused 1 "line 5 has 'nan' in place of a finite number" t2s-shape in.stl
    sed 5p cube.stl >in.stl
    refused 1 "line 7 has 'vertex' in place of the end of a triangle" t2s-shape in.stl
}

@test "binary STL with a wrong count, a tail, a cut or a NaN" {
    mesh 'box()' >cube.stl
    for count in 0 5 13 4294967295; do
        edit cube.stl "b[:80] + struct.pack('<I', $count) + b[84:]" >in.stl
        gives "$CUBE" "has 12 triangles, though its header counts $count" in.stl
    done
    edit cube.stl 'b + b"\r\n"' >in.stl
    gives "$CUBE" 'ignored 2 bytes' in.stl
    for size in 683 634 100; do
        head -c $size cube.stl >in.stl
        refused 1 truncated t2s-shape in.stl
    done
    edit cube.stl 'b[:150] + struct.pack("<f", float("nan")) + b[154:]' >in.stl
    refused 1 'triangle 2 is not a finite number' t2s-shape in.stl
    refuses '[]' 'no triangles'
}

@test "units scale a mesh" {
    mesh 'box(1, 2, 3)' >in.stl
    for pair in in:25.4 CM:10 12in:304.8 0.5:0.5; do
        gives ".[0].volume / pow(${pair#*:}; 3) | near(6; 1e-12)" '' in.stl --shape-unit "${pair%:*}"
    done
}

@test "coplanar triangles become one face, also after rounding" {
    mends 'turned(box(n=20))' '' "$CUBE and (.[0].gap | at_most(1e-5))"
    mesh 'turned(box(n=20))' text >in.stl
    gives "$CUBE" '' in.stl
    mends 'turned(revolved([(2, 0), (5, 0), (5, 10), (2, 10)], 100))' '' \
        '.[0] | .faces == 202 and .loops == 204 and (.volume | near(21 * 10 * 50 * (0.02 * 3.14159265359 | sin); 1e-3))'
    # The top touches itself between dimples.
    for seed in 1 2 3; do mends "turned(dimpled($seed, 10, 9 * $seed))" '' "$(volumes $((1000 - 9 * seed)))"; done
}

@test "cracks, repeats, slivers, turned triangles and tiny holes are mended" {
    mends 'flipped(box())' 'inside out'
    mends 'flipped(box()[:3]) + box()[3:]' 'turned over 3 triangles'
    mends 'box() + box()[:5] + flipped(box()[7:8])' 'dropped 6 repeated'
    mends 'box() + flipped(box())' 'dropped 12 repeated'
    mends 'box() + [((0, 0, 0), (0, 0, 0), (99, 0, 0))]' ''
    mends 'turned(box()[:2] + box(n=7)[98:])' '24 to edges'
    mends 'shaken(box(n=5), 1e-4)' 'closed cracks' '.[0] | .vertices <= 152 and (.volume | near(1000; 0.06))'
    mends 'turned(moved(box(n=2), (5, 5, 10), (5, 1e-7, 10)))' ''
    mends 'turned(moved(box(n=2), (5, 5, 10), (2.5, 0, 10)))' ''
    mends 'box(n=20)[1:]' 'filled 1 small hole'
    mends 'box() + [((20, 0, 0), (20.1, 0, 0), (20, 0.1, 0))]' 'dropped 1 loose triangle'
}

@test "shells nest into solids and cavities, and bodies may touch" {
    mends 'box() + flipped(box(6, 6, 6, (1, 1, 1))) + box(1, 1, 1, (3, 3, 3))' '' "$(volumes 1 784)"
    mends 'flipped(box()) + box(2, 2, 2, (1, 1, 1))' 'inside out' "$(volumes 992)"
    mends 'box() + box(2, 2, 2, (1, 1, 1))' 'as hollow' "$(volumes 992)"
    mends 'turned(box() + box(at=(10, 0, 0)))' 'back to back' "$(volumes 2000) and .[0].faces == 6"
    for at in '10, 10, 0' '10, 10, 10' '10, 3, 4'; do mends "turned(box() + box(at=($at)))" '' "$(volumes 1000 1000)"; done
    mends 'box() + mapped(box(), lambda x, y, z: (x + 10, z, 10 - y))' '' "$(volumes 1000 1000)"
    for at in '5, 5, 5' '5, 0, 0'; do mends "box() + box(at=($at))" 'solids overlap' "$(volumes 1000 1000)"; done
    for seed in 1 2 3 4; do
        mesh "turned(cubes($seed, 4, 14 * $seed))" | t2s-shape --csv | /usr/bin/python3 "$ROOT/tests/support/meshes.py" measure >cubes.json
        holds cubes.json "map(.volume) | add | near(14 * $seed; 1e-3)"
    done
}

@test "what cannot be mended is refused, with the place" {
    refuses 'box()[2:]' 'not closed: it has 1 hole.* 4 edges.*x=0,'
    refuses 'shaken(box(n=5), 0.01)' 'not closed'
    refuses 'box()[:2]' 'is flat'
    refuses 'box()[:2] + flipped(box(n=2)[:8])' 'is flat'
    refuses 'box() + [((0, 0, 0), (10, 0, 0), (5, -5, -5))]' '3 triangles meet at an edge near x=5, y=0, z=0'
    refuses 'moved(box(n=2), (5, 5, 10), (5, 5, -3))' 'intersects itself near x=.*z=0;'
    refuses 'revolved([(1, 0), (3, 2), (3, 0), (1, 2)], 7)' 'itself near .*z=1;'
    refuses 'box() + flipped(box(2, 2, 2, (0, 1, 1)))' 'a cavity reaches the outside near x=0'
    refuses 'box() + flipped(box(at=(5, 5, 5)))' 'faces inward crosses another'
}

@test "the meshes of occt-misc" {
    for name in TR12J_OCC motor propeller sh1 sh2 shape video_part; do t2s-shape "$OCCT_DATA/stl/$name.stl" -o /dev/null; done
    refused 1 'not closed' t2s-shape "$OCCT_DATA/stl/bearing.stl"
    refused 1 'not closed' t2s-shape "$OCCT_DATA/stl/head.stl"
    refused 1 'intersects itself' t2s-shape "$OCCT_DATA/stl/TR12J_OCC64K.stl"
}

@test "100,000 triangles" {
    # By Pappus, with polygons in place of both circles.
    # shellcheck disable=SC2016 # the variable is one of jq
    mends 'torus(200, 250)' '' '(2 * 3.14159265359) as $turn | .[0].volume |
        near(9 * 100 * ($turn / 200 | sin) * 10 * 250 * ($turn / 250 | sin); 1e-3)'
}

@test "a core inside a mesh or a built-in shape" {
    mesh 'box() + box(at=(20, 0, 0))' >shape.stl
    mesh 'box(6, 6, 6, (1, 1, 1)) + flipped(box(1, 1, 1, (2, 2, 2))) + box(1, 2, 1, (8, 1, 1))' >core.stl
    local first='(.[0] | .fills == [7, 0, 0] and (.volumes | map(round)) == [783, 215, 2])'
    gives "$first and .[1].fills == [7]" '' shape.stl --core core.stl
    gives "$first" '' --size 10 --core - <core.stl
    mesh 'box(1, 1, 1, (7, 4.5, 4.5))' >core.stl
    for clip in sphere 'cylinder --bore 3.9'; do
        # shellcheck disable=SC2086 # a shape may have an option
        t2s-shape --size 10 --clip $clip --core core.stl --csv | grep -x 'solid,5,1,0,0,3,0,7,0,0'
    done
}

@test "limits of a shape" {
    mesh 'box(1e9, 1e9, 1e9)' >in.stl
    t2s-shape in.stl -o /dev/null
    refused 1 'the limit is 1e+09 mm' t2s-shape in.stl --shape-unit 1.001
    mesh 'box(1, 1, 1)' >in.stl
    t2s-shape in.stl --shape-unit 0.6nm -o /dev/null
    refused 1 'the least is 1e-06 mm' t2s-shape in.stl --shape-unit 0.5nm
    # Triangles without area fill up the file.
    for count in 2000000 2000001; do
        edit in.stl "b[:80] + struct.pack('<I', $count) + b[84:]" >$count.stl
        truncate -s $((84 + 50 * count)) $count.stl
    done
    t2s-shape 2000000.stl -o /dev/null
    refused 1 'limit of 2000000 triangles' t2s-shape 2000001.stl
    local row='[t for k in range(N) for t in box(1, 1, 1, (k % 100 * 2, k // 100 * 2, 0))]'
    mesh "${row/N/10000}" | t2s-shape -o /dev/null
    refuses "${row/N/10001}" '10001 solids; the limit is 10000'
    mesh 'box()' >in.stl
    touch {1..1000}.txt
    archive deflated in.stl {1..999}.txt | t2s-shape -o /dev/null
    archive deflated in.stl {1..1000}.txt >many.zip
    refused 1 'limit of 1000 files' t2s-shape many.zip
    truncate -s 5000084 2000000.stl
    archive deflated 2000000.stl >dense.zip
    refused 1 'limit of 100 times its size' t2s-shape dense.zip
    echo 'ISO-10303-21;' >large.step
    truncate -s $((2 ** 30 + 1)) large.step
    refused 1 'limit of 1073741824 bytes' t2s-shape large.step
}
