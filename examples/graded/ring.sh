#!/bin/sh
# A primitive block bent into a sector of a ring.
# usage: ring.sh OUTPUT [OPTION...]
set -eu
output=$1
shift
exec tpms2step primitive --cells 2x6x2 --largest \
    --warp '(30+x)*cos(y/40);(30+x)*sin(y/40);z' -o "$output" "$@"
