# The measurements of speed. benchmarks/run reads this file.

ks_split='selections: 45, weights: {type: fixed, c: 2.5}, cloning: {type: random, noise: 0.1, check: false}'
l96_split='weights: {type: fixed, c: 0.0032}, cloning: {type: random, noise: 0.871, check: false}'

# pace LABEL SYSTEM THRESHOLD ESTIMATOR THREADS: a whole estimate through the command line, in nanoseconds per particle-step.
pace() {
  local out=$results/pace-$BASHPID
  "$home/longshot" run "$configs/ou-auto.yaml" --set "system={type: $2}" --set "event={thresholds: [$3]}" \
    --set "estimator={$4}" --threads "$5" --out "$out" >/dev/null 2>&1
  awk -F'[:,]' -v label="$1, $5 thread(s)" '/"estimator_steps"/ { steps = $2 } /"estimate":/ { seconds = $2 }
    END { printf "%s: %.4g ns (%.1f s)\n", label, 1e9 * seconds / steps, seconds }' "$out/result.json"
  rm -rf "$out"
}

# paces [COMMAND...]: the command, if there is one, is a baseline that is timed between the runs
paces() {
  local ks=(kuramoto-sivashinsky 2.35) l96=(lorenz96 1680) threads
  "$@"
  for threads in 1 2; do
    pace "KS, Monte Carlo" "${ks[@]}" 'type: monte-carlo, particles: 1000, replicates: 80' $threads
    pace "KS, splitting" "${ks[@]}" "particles: 1000, replicates: 80, $ks_split" $threads
    pace "KS, one replicate" "${ks[@]}" "particles: 80000, replicates: 1, $ks_split" $threads
  done
  # What the machine gives when both cores are busy, with nothing to share.
  for _ in 1 2; do
    pace "KS, Monte Carlo, beside a second process" "${ks[@]}" 'type: monte-carlo, particles: 1000, replicates: 80' 1 &
  done
  wait
  "$@"
  for threads in 1 2; do
    pace "L96, Monte Carlo" "${l96[@]}" 'type: monte-carlo, particles: 1000, replicates: 2400' $threads
    pace "L96, splitting" "${l96[@]}" "particles: 1000, replicates: 1200, selections: 64, $l96_split" $threads
    pace "L96, one replicate" "${l96[@]}" "particles: 600000, replicates: 1, selections: 64, $l96_split" $threads
  done
  pace "L96, splitting with 8 selections" "${l96[@]}" "particles: 1000, replicates: 1600, selections: 8, $l96_split" 1
  "$@"
  LONGSHOT_JAVA_OPTS=-XX:UseAVX=2 pace "KS, Monte Carlo, AVX2" "${ks[@]}" 'type: monte-carlo, particles: 1000, replicates: 40' 1
  LONGSHOT_JAVA_OPTS=-XX:UseAVX=2 pace "L96, Monte Carlo, AVX2" "${l96[@]}" 'type: monte-carlo, particles: 1000, replicates: 1200' 1
  LONGSHOT_JAVA_OPTS=-XX:-UseFMA pace "KS, Monte Carlo, no FMA" "${ks[@]}" 'type: monte-carlo, particles: 1000, replicates: 40' 1
  LONGSHOT_JAVA_OPTS=-XX:-UseFMA pace "L96, Monte Carlo, no FMA" "${l96[@]}" 'type: monte-carlo, particles: 1000, replicates: 1200' 1
}

# Four times as long, so that the compiler, which has a free core beside one thread, matters less.
long_paces() {
  local ks=(kuramoto-sivashinsky 2.35) l96=(lorenz96 1680)
  both "KS, Monte Carlo" "${ks[@]}" 'type: monte-carlo, particles: 1000, replicates: 320'
  both "KS, splitting" "${ks[@]}" "particles: 1000, replicates: 320, $ks_split"
  both "KS, one replicate" "${ks[@]}" "particles: 320000, replicates: 1, $ks_split"
  both "L96, Monte Carlo" "${l96[@]}" 'type: monte-carlo, particles: 1000, replicates: 9600'
  both "L96, splitting" "${l96[@]}" "particles: 1000, replicates: 4800, selections: 64, $l96_split"
  both "L96, one replicate" "${l96[@]}" "particles: 2400000, replicates: 1, selections: 64, $l96_split"
}

both() {
  pace "$@" 1
  pace "$@" 2
}

# The seconds from the command to its first stage, and how many of ND4J's classes it loads.
start_up() {
  local run=("$home/longshot" run "$configs/ou-splitting.yaml" --set estimator.replicates=1 --out "$results/start-up") start line
  for _ in 1 2 3 4 5; do
    rm -rf "$results/start-up"
    start=$(date +%s%N)
    "${run[@]}" 2>&1 | while read -r line; do
      case $line in
        Expected*) echo -n "first stage after $((($(date +%s%N) - start) / 1000000)) ms" ;;
        Report*) echo ", report after $((($(date +%s%N) - start) / 1000000)) ms" ;;
      esac
    done
  done
  rm -rf "$results/start-up"
  echo "ND4J classes loaded: $(LONGSHOT_JAVA_OPTS=-verbose:class "${run[@]}" 2>&1 | grep -c ' org\.nd4j')"
}

# answer NAME REFERENCE CONFIG SEED [OPTION...]: a whole run, and what it would take at a relative error of 10%
answer() {
  local start
  start=$(date +%s%N)
  rm -rf "$results/$1"
  "$home/longshot" run "$configs/$3.yaml" --set "seed=$4" --out "$results/$1" "${@:5}" >/dev/null 2>&1
  echo "$1:"
  tool dev.longshot.benchmarks.TimeToAnswer "$results/$1" $((($(date +%s%N) - start) / 1000000))
  tool dev.longshot.benchmarks.Gains "$results/$1" "$2"
}

answers() {
  local ou=(--set 'event.thresholds=[4]')
  answer l96-direct l96 l96-auto "$1" --set 'estimator={type: monte-carlo, budget: 4800000}'
  answer l96-splitting l96 l96-auto "$1"
  answer ou-instanton ou ou-auto "$1" "${ou[@]}" --set 'estimator={type: instanton, budget: 40000}'
  pace "OU, Monte Carlo, which would need 5.6e11 steps" ornstein-uhlenbeck 4 'type: monte-carlo, particles: 100000, replicates: 400' 2
}

jmh() {
  tool org.openjdk.jmh.Main "$@" | grep -E '^(Benchmark|[A-Za-z]+Benchmark\.)' | grep -vE ':gc\.(count|time|alloc\.rate )'
}
