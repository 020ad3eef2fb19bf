# The measurements of the networks' speed. benchmarks/run reads this file.

# PyTorch is timed before and after, since the machine's speed drifts. TORCH_PYTHON names an interpreter that has it.
networks() {
  local peer=("${TORCH_PYTHON:-/usr/bin/python3}" "$home/benchmarks/torch_generator.py")
  "${peer[@]}"
  jmh "${1:-NetworkBenchmark|GraphBenchmark}"
  "${peer[@]}"
}

# race SEED [PART...]: Kuramoto-Sivashinsky at 2.55 by Monte Carlo, then the training of restored clones and a score, then their use
race() {
  local seed=$1 models=$results/race-models parts=("${@:2}") part start
  local shape=(--set 'event.thresholds=[2.55]' --set estimator.particles=32 --set estimator.tries=3 --set estimator.replicates=800)
  if ((${#parts[@]} == 0)); then parts=(direct training trained); fi
  for part in "${parts[@]}"; do
    case $part in
      direct)
        answer race-direct ks ks-time-average "$seed" --set 'event.thresholds=[2.55]' --set 'estimator={type: monte-carlo, budget: 200000}'
        ;;
      training)
        start=$SECONDS
        rm -rf "$models"
        "$home/longshot" train "$configs/ks-best.yaml" --set "seed=$seed" "${shape[@]}" --out "$models" 2>&1 | grep -E 'done in|^error'
        echo "training: $((SECONDS - start)) s of wall time"
        ;;
      trained)
        start=$SECONDS
        "$home/longshot" run "$configs/ks-best.yaml" --set "seed=$seed" "${shape[@]}" --out "$models" 2>&1 | grep -E 'done in|^error'
        echo "with the trained models and their paired test: $((SECONDS - start)) s of wall time"
        tool dev.longshot.benchmarks.Gains "$models" ks
        ;;
      *) usage ;;
    esac
  done
}
