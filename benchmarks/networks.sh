# The measurements of the networks' speed. benchmarks/run reads this file.

# PyTorch is timed before and after, since the machine's speed drifts. TORCH_PYTHON names an interpreter that has it.
networks() {
  local peer=("${TORCH_PYTHON:-/usr/bin/python3}" "$home/benchmarks/torch_generator.py")
  "${peer[@]}"
  jmh "${1:-NetworkBenchmark|GraphBenchmark}"
  "${peer[@]}"
}

emulator_speed() {
  local peer=("${TORCH_PYTHON:-/usr/bin/python3}" "$home/benchmarks/torch_emulator.py")
  "${peer[@]}"
  jmh EmulatorBenchmark
  "${peer[@]}"
}

# tail_runs SEED...: it trains in the folders of 'steering full', and so takes what that has trained.
tail_runs() {
  local seed choice folder models=()
  for seed in "$@"; do
    folder=$results/steering/full-$seed
    for choice in tail_runs=0 choose=random choose=q; do
      "$home/longshot" train "$configs/ks-full.yaml" --set "seed=$seed" --set 'estimator={type: population, budget: 3000}' \
        --set "emulator.$choice" --out "$folder" >/dev/null 2>&1
      models+=("$results/steering/$seed-$choice.npz")
      cp "$folder/emulator.npz" "${models[-1]}"
    done
  done
  tool dev.longshot.models.internal.emulator.TailForecasts "$results/steering/full-$1" "${models[@]}"
}
