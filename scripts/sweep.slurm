#!/bin/sh
# SPDX-License-Identifier: GPL-3.0-or-later
# A sweep as a Slurm job array, one shard to a task, and then its merge:
#
#     job=$(sbatch --parsable --array=1-20 scripts/sweep.slurm study.cfg STUDY.nc 20)
#     sbatch --dependency=afterany:$job scripts/sweep.slurm study.cfg STUDY.nc 20
#
# The last argument is the number of shards. If the merge names missing trials, as after a time
# limit, submit both again: each shard goes on from where it stopped.
#
#SBATCH --job-name=mirasim
#SBATCH --cpus-per-task=4
#SBATCH --mem=4G
#SBATCH --time=01:00:00
set -eu

if [ $# -ne 3 ]; then
    echo "Usage: sbatch [--array=1-N] sweep.slurm CONFIG STUDY.nc N" >&2
    exit 2
fi
config=$1 study=$2 shards=$3
mirasim=${MIRASIM_PROGRAM:-mirasim}

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    exec "$mirasim" sweep "$config" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
        --threads "${SLURM_CPUS_PER_TASK:-1}" -o "$study.$SLURM_ARRAY_TASK_ID-of-$shards.shard"
fi
exec "$mirasim" merge "$study".*-of-"$shards".shard -o "$study"
