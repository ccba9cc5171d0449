#!/bin/sh
# A gyroid block that widens by half from bottom to top.
# usage: taper.sh OUTPUT [OPTION...]
set -eu
output=$1
shift
exec tpms2step gyroid --cells 3 --largest \
    --warp '(x-15)*(1+z/60);(y-15)*(1+z/60);z' -o "$output" "$@"
