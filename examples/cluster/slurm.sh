#!/bin/sh
# Usage: sbatch [--array=1-N] slurm.sh JOBS.csv DIR [N]
# Runs a batch as a Slurm job array, one shard a task. The nodes must share DIR and have tpms2step on PATH.
# To repeat only some tasks, name the number of shards:  sbatch --array=2,7 slurm.sh jobs.csv out 16
#SBATCH --job-name=tpms2step
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=1:00:00
set -eu

exec tpms2step --batch "${1:?the job table}" --out-dir "${2:?the output folder}" \
    --shard "$SLURM_ARRAY_TASK_ID/${3:-$SLURM_ARRAY_TASK_COUNT}" -j "${SLURM_CPUS_PER_TASK:-1}"
