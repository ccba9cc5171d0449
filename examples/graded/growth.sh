#!/bin/sh
# A diamond column whose cells grow taller along z.
# usage: growth.sh OUTPUT [OPTION...]
set -eu
output=$1
shift
exec tpms2step diamond --cells 2x2x4 --largest \
    --warp 'x;y;30*(exp(z/40)-1)' -o "$output" "$@"
