#!/bin/sh
# A cylindrical scaffold, 20 mm across, whose density rises from 0.15 on the axis to 0.5 at the rim.
# usage: scaffold.sh OUTPUT [OPTION...]
set -eu
output=$1
shift
exec tpms2step gyroid --cell-size 5 --cells 4x4x3 --clip cylinder --largest \
    --density '0.15+0.35*((x-10)^2+(y-10)^2)/100' -o "$output" "$@"
