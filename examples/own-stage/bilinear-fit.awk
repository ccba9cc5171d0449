# Takes the place of t2s-fit: each grid of samples becomes a spline of degree 1 through all its points.
# It needs only the CSV stream, as man 5 t2s describes it.
#
#   t2s-sample gyroid --tolerance 0.05 --csv | awk -f bilinear-fit.awk | t2s-assemble | t2s-step > g.step

BEGIN { FS = OFS = ","; CONVFMT = OFMT = "%.17g" }

function fail(cause) {
    print "bilinear-fit.awk: " cause > "/dev/stderr"
    failed = 1
    exit 1
}

function max(a, b) { return a > b ? a : b }
function real(k) { return $(5 + $2 + k) }
function put(record) { records[++count] = record }

# Of degree 1, for n control points at equal steps.
function knots(n,    i, list) {
    for (i = 0; i < n; i++)
        list = list "," i / (n - 1)
    return ",0" list ",1"
}

# A bilinear quad lies within a quarter of its twist, |p00 - p01 - p10 + p11|, of its two triangles.
function largest_twist(rows, columns,    n, k, at, square, largest) {
    for (n = 0; n < (rows - 1) * columns; n++) {
        square = 0
        for (k = 0; k < 3 && (n + 1) % columns; k++) {
            at = 3 + 3 * n + k
            square += (real(at) - real(at + 3) - real(at + 3 * columns) + real(at + 3 * columns + 3)) ^ 2
        }
        largest = max(largest, square)
    }
    return sqrt(largest)
}

/^\030\030\030\030/ { printf "%s", $0; failed = 1; exit 1 } # an earlier stage has failed and said why

NR == 1 && !($1 == "t2s" && $5 == 1 && ($6 == "samples" || $6 == "refined")) { fail("expected samples in CSV") }
NR == 1 { put("t2s,1,0,1,1,nets"); next }

$1 == "model" { stretch = max(real(0), max(real(1), real(2))) / (real(0) * real(1) * real(2)) ^ (1 / 3) }

$1 == "grid" {
    rows = $6; columns = $7; evidence = max(evidence + 0, $8)
    bound = stretch * (real(0) + largest_twist(rows, columns) / 4)
    worst = max(worst, bound)
    net = "net,5," (5 + rows + columns + 3 * rows * columns) ",0," $5 ",1," rows ",1," columns
    net = net "," bound knots(rows) knots(columns)
    for (k = 0; k < 3 * rows * columns; k++)
        net = net "," real(3 + k)
    put(net)
    next
}

$1 == "end" { ended = $5 == NR - 1 ? NR : 0; next }
$1 != "space" { put($0) }

END {
    if (failed)
        exit 1
    if (!NR || ended != NR)
        fail("the input is incomplete")
    put("accuracy,1,2,0," evidence "," worst ",0")
    $0 = records[2] # the model: its tolerance must cover the bound
    $(5 + $2 + 3) = max(real(3), worst)
    records[2] = $0
    for (k = 1; k <= count; k++)
        print records[k]
    print "end,1,0,0," count
}
