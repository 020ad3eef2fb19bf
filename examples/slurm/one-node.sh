#!/bin/bash
# sbatch one-node.sh job.yaml: runs on one node, and goes back into the queue until it is done.
#SBATCH --time=12:00:00 --cpus-per-task=32 --requeue
#SBATCH --open-mode=append
longshot run "$@" --threads "$SLURM_CPUS_PER_TASK" --max-time 11:50:00
code=$?
if [[ $code == 3 ]]; then scontrol requeue "$SLURM_JOB_ID"; fi
exit $code
