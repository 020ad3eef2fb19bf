# Interruptions, clusters and installations. benchmarks/run reads this file. Every server stays on 127.0.0.1.
export SPARK_LOCAL_IP=127.0.0.1

same() {
  if cmp "$2" "$3"; then echo "$1: the same bytes"; else exit 1; fi
}

# reference NAME CONFIG [OPTION...]: an unbroken run, unless there is one
reference() {
  "$home/longshot" run "$configs/$2.yaml" --out "$results/$1-unbroken" "${@:3}" >/dev/null 2>&1
}

# killed NAME FILE TENTHS CONFIG [OPTION...]: SIGKILL after 1 s and up to that many tenths more, until the run gets through
killed() {
  local name=$1 file=$2 span=$3 out=$results/$1-killed kills=0 pid wait
  local ways=('--threads 1' '--threads 2' '--threads 8' '--spark local[2]') way
  reference "$name" "${@:4}"
  rm -rf "$out" "$out.stages"
  while true; do
    read -r -a way <<<"${ways[kills % 4]}"
    "$home/longshot" run "$configs/$4.yaml" "${@:5}" "${way[@]}" --checkpoint-every 0.5 --out "$out" >/dev/null 2>"$out.log" &
    pid=$!
    # Spark takes about four seconds to start.
    for ((wait = 10 + RANDOM % span + (kills % 4 == 3 ? 40 : 0); wait > 0; wait--)); do
      if kill -0 $pid 2>/dev/null; then sleep 0.1; fi
    done
    kill -KILL $pid 2>/dev/null || true
    wait $pid 2>/dev/null && break || [[ $? == 137 ]] || { cat "$out.log"; exit 1; }
    kills=$((kills + 1))
    { echo start; grep -E ': (done in|unchanged)' "$out.log" || true; } | tail -n 1 | cut -d: -f1 >>"$out.stages"
  done
  echo "$name: $kills kills, by the last stage that was finished: $(sort "$out.stages" | uniq -c | xargs)"
  same "$name" "$results/$name-unbroken/$file" "$out/$file"
}

kills() {
  RANDOM=$1
  for _ in 1 2 3 4 5 6; do
    killed design samples.csv 60 four-branch --set "seed=$1" --set design.iterations=200
  done
  killed one-replicate replicates.csv 25 l96-32-self-similar --set "seed=$1" --set estimator.particles=300000 --set estimator.replicates=1
  killed instantons replicates.csv 50 burgers-instanton --set "seed=$1" \
    --set 'estimator={type: instanton, range: [-20, 2], bin: 1, budget: 100000, direct: 20000, hmc: 20000}'
  killed main replicates.csv 110 ks-surrogate --set "seed=$1"
}

spark_daemon() {
  local spark=$home/pipeline/spark/target/home
  SPARK_HOME=$spark SPARK_SCALA_VERSION=2.13 exec java -Dspark.master.rest.enabled=false -cp "$spark/jars/*" \
    "org.apache.spark.deploy.$1" --host 127.0.0.1 --webui-port 0 "${@:2}" >/dev/null 2>&1
}

# cluster SEED: a standalone master with two workers of one core each
cluster() {
  local url=spark://127.0.0.1:17077 out=$results/cluster worker victim run
  reference main ks-surrogate --set "seed=$1"
  "$home/longshot" run "$configs/ou-splitting.yaml" --spark 'local[1]' --out "$out" >/dev/null 2>&1
  spark_daemon master.Master --port 17077 &
  daemons=($!)
  trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$results"/worker-?' EXIT
  sleep 5
  for worker in 1 2; do
    spark_daemon worker.Worker --cores 1 --memory 2g --work-dir "$results/worker-$worker" $url &
    daemons+=($!)
  done
  for run in 2000 12000; do
    rm -rf "$out"
    echo "$run tasks of almost no work: $(LONGSHOT_JAVA_OPTS=-Dlongshot.shareSeconds=0 "$home/longshot" run "$configs/ou-auto.yaml" \
      --spark $url --out "$out" --set "estimator={type: monte-carlo, particles: 1, replicates: $run}" 2>&1 | grep 'estimate: done')"
  done
  rm -rf "$out"
  LONGSHOT_JAVA_OPTS=-Dspark.executor.memory=2g "$home/longshot" run "$configs/ks-surrogate.yaml" --set "seed=$1" --spark $url --out "$out" &
  run=$!
  until [[ -n $(find "$out/checkpoints" -path '*estimate*' -size +1500k 2>/dev/null) ]]; do kill -0 $run && sleep 1 || exit 1; done
  victim=${daemons[1]}
  # shellcheck disable=SC2046
  kill -KILL "$victim" $(pgrep -P "$victim")
  echo "one worker and its executor are killed"
  wait $run
  same cluster "$results/main-unbroken/replicates.csv" "$out/replicates.csv"
}

# installed SEED JAVA_HOME: the main job in French and in a path with spaces, from the archive and from a clone
installed() {
  local place start
  place=$(mktemp -d)/'un dossier'
  mkdir -p "$place/archive"
  reference main ks-surrogate --set "seed=$1"
  git clone --quiet "file://$home" "$place/clone"
  (cd "$home" && mvn --batch-mode --quiet -Dmaven.test.skip=true install >&2)
  tar xzf "$(find "$home/target" -name 'longshot-*.tar.gz' ! -name '*spark*' ! -name '*cuda*' ! -name '*torch*')" -C "$place/archive" --strip-components=1
  for from in archive clone; do
    start=$SECONDS
    (
      if [[ $from == clone ]]; then export JAVA_HOME=$2; fi
      cd "$place" && LC_ALL=fr_FR.UTF-8 "$from/longshot" run "$from/training-configs/ks-surrogate.yaml" --set "seed=$1" --out "$from run"
    )
    echo "$from: $((SECONDS - start)) s, on Java $(grep '"java"' "$place/$from run/result.json" | cut -d'"' -f4)"
    same "$from" "$results/main-unbroken/replicates.csv" "$place/$from run/replicates.csv"
  done
  (cd "$place/clone/examples/library" && mvn --batch-mode --quiet package && ls target/lib &&
    java --add-modules jdk.incubator.vector -cp 'target/classes:target/lib/*' FirstEstimate)
  rm -rf "$(dirname "$place")"
}
