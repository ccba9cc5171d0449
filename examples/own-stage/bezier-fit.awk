# Takes the place of t2s-fit: each grid of samples becomes one bicubic Bezier patch.
# It needs only the CSV stream, as man 5 t2s describes it.
#
#   t2s-sample gyroid --csv | awk -f bezier-fit.awk | t2s-assemble | t2s-step > g.step

BEGIN {
    FS = OFS = ","
    CONVFMT = OFMT = "%.17g"
    split("6,0,0,0,-5,18,-9,2,2,-9,18,-5,0,0,0,6", WEIGHT)
}

function fail(cause) {
    print "bezier-fit.awk: " cause > "/dev/stderr"
    failed = 1
    exit 1
}

function max(a, b) { return a > b ? a : b }
function real(k) { return $(5 + $2 + k) }
function put(record) { records[++count] = record }
function sample(i, j, axis) { return real(3 + 3 * (i * columns + j) + axis) }

# The grid at (u, v), linear between its samples.
function between(u, v, axis,    i, j) {
    i = int(u *= rows - 1); u -= i
    j = int(v *= columns - 1); v -= j
    return (1 - u) * ((1 - v) * sample(i, j, axis) + (v ? v * sample(i, j + 1, axis) : 0)) + \
        (u ? u * ((1 - v) * sample(i + 1, j, axis) + (v ? v * sample(i + 1, j + 1, axis) : 0)) : 0)
}

# A cubic through four values at equal steps has control point i = sum over a of WEIGHT[4 i + a + 1] value[a] / 6.
# A side of the patch then depends only on the samples of that side, so neighbours meet.
function control(i, j, axis,    a, b, sum) {
    for (a = 0; a < 4; a++)
        for (b = 0; b < 4; b++)
            sum += WEIGHT[4 * i + a + 1] * WEIGHT[4 * j + b + 1] * between(a / 3, b / 3, axis)
    return sum / 36
}

function bernstein(i, t) { return (i % 3 ? 3 : 1) * t ^ i * (1 - t) ^ (3 - i) }

# The distance from sample (i, j) to the patch whose control points are in `points`.
function miss(i, j,    axis, n, gap, square) {
    for (axis = 0; axis < 3; axis++) {
        gap = sample(i, j, axis)
        for (n = 0; n < 16; n++)
            gap -= bernstein(int(n / 4), i / (rows - 1)) * bernstein(n % 4, j / (columns - 1)) * points[3 * n + axis]
        square += gap * gap
    }
    return sqrt(square)
}

/^\030\030\030\030/ { printf "%s", $0; failed = 1; exit 1 } # an earlier stage has failed and said why

NR == 1 && !($1 == "t2s" && $5 == 1 && ($6 == "samples" || $6 == "refined")) { fail("expected samples in CSV") }
NR == 1 { put("t2s,1,0,1,1,nets"); next }

$1 == "model" { stretch = max(real(0), max(real(1), real(2))) / (real(0) * real(1) * real(2)) ^ (1 / 3) }

$1 == "grid" {
    rows = $6; columns = $7; bound = 0; list = ""
    for (k = 0; k < 48; k++)
        list = list "," (points[k] = control(int(k / 12), int(k / 3) % 4, k % 3))
    for (k = 0; k < rows * columns; k++)
        bound = max(bound, stretch * (miss(int(k / columns), k % columns) + real(0)))
    worst = max(worst, bound)
    put("net,5,65,0," $5 ",3,4,3,4," bound ",0,0,0,0,1,1,1,1,0,0,0,0,1,1,1,1" list)
    next
}

$1 == "end" { ended = $5 == NR - 1 ? NR : 0; next }
$1 != "space" && $1 != "seam" { put($0) }

END {
    if (failed)
        exit 1
    if (!NR || ended != NR)
        fail("the input is incomplete")
    put("accuracy,1,2,0,1," worst ",0") # 1: the bound rests on dense sampling
    $0 = records[2] # the model: its tolerance must cover the bound
    $(5 + $2 + 3) = max(real(3), worst)
    records[2] = $0
    for (k = 1; k <= count; k++)
        print records[k]
    print "end,1,0,0," count
}
