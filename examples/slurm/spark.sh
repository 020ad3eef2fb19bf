#!/bin/bash
# sbatch spark.sh job.yaml: runs on a Spark cluster of the job's own, and goes back into the queue until it is done.
# SPARK_HOME is a Spark installation that every node sees.
#SBATCH --time=12:00:00 --nodes=8 --ntasks-per-node=1 --cpus-per-task=32 --requeue
#SBATCH --open-mode=append
set -u
host=$(hostname)
port=${SPARK_MASTER_PORT:-7077}
master=spark://$host:$port

# A master runs code for anyone who reaches it. So it asks for a secret, and its REST port, which would not, stays shut.
# The secret is in a file, because other users can read a command line.
private=$(umask 077 && mktemp -d "$PWD/.spark-$SLURM_JOB_ID-XXXXXX") || exit 1
started=()
stop() {
  kill ${started[@]+"${started[@]}"} 2>/dev/null
  wait
  rm -rf "$private"
}
trap stop EXIT
trap 'exit 143' TERM INT
cat >"$private/spark-defaults.conf" <<SETTINGS
spark.authenticate=true
spark.authenticate.secret=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
spark.master.rest.enabled=false
spark.ui.killEnabled=false
spark.executor.memory=${SPARK_EXECUTOR_MEMORY:-16g}
SETTINGS
sed 's/^/-D/' "$private/spark-defaults.conf" >"$private/driver.options"
export SPARK_CONF_DIR=$private

"$SPARK_HOME/bin/spark-class" org.apache.spark.deploy.master.Master --host "$host" --port "$port" &
started+=($!)
for _ in {1..60}; do
  if (: <"/dev/tcp/$host/$port") 2>/dev/null; then break; fi
  sleep 1
done
# srun does not inherit the cores per task from sbatch in every version of Slurm.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" "$SPARK_HOME/bin/spark-class" org.apache.spark.deploy.worker.Worker \
  --cores "$SLURM_CPUS_PER_TASK" --work-dir "${TMPDIR:-/tmp}/spark-$SLURM_JOB_ID" "$master" &
started+=($!)

LONGSHOT_JAVA_OPTS="@${private#"$PWD/"}/driver.options ${LONGSHOT_JAVA_OPTS:-}" longshot run "$@" --spark "$master" --max-time 11:50:00
code=$?
if [[ $code == 3 ]]; then scontrol requeue "$SLURM_JOB_ID"; fi
exit $code
