#!/bin/sh
# Usage: parallel.sh JOBS.csv DIR SHARDS [OPTION OF GNU PARALLEL]...
# Runs a batch in shards under GNU parallel. To use other machines, which must see the table and DIR under the
# same paths, add their names:  parallel.sh jobs.csv out 16 --sshlogin node1,node2 --workdir .
set -eu
jobs=${1:?the job table} folder=${2:?the output folder} shards=${3:?the number of shards}
shift 3

# The paths go in as arguments, which GNU parallel quotes, and not as part of the command.
seq "$shards" | parallel "$@" tpms2step --batch '{1}' --out-dir '{2}' --shard '{3}/{4}' -j 1 \
    ::: "$jobs" ::: "$folder" :::: - ::: "$shards"
