#!/bin/sh
# A gyroid column twisted by one radian about its axis.
# usage: twist.sh OUTPUT [OPTION...]
set -eu
output=$1
shift
exec tpms2step gyroid --cells 2x2x4 --largest \
    --warp '(x-10)*cos(z/40)-(y-10)*sin(z/40);(x-10)*sin(z/40)+(y-10)*cos(z/40);z' -o "$output" "$@"
