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

# flow SEED: an emulator of Kolmogorov flow and two estimates, from one control run
flow() {
  local folder=$results/flow-$1 program=dev.longshot.models.internal.emulator.FlowBenchmark start
  mkdir -p "$folder"
  cp "$home"/benchmarks/flow/*.yaml "$folder"
  tool "@$home/pipeline/jvm.options" $program solver
  tool $program control "$1" "$folder/control.npy"
  start=$SECONDS
  "$home/longshot" train "$folder/mean.yaml" --set 'emulator={type: learned}' --set "seed=$1" --out "$folder/emulator" >/dev/null
  echo "trained in $((SECONDS - start)) s"
  tool $program skill "$1" "$folder/emulator/emulator.npz"
  "${PYTHON:-python3}" "$home/benchmarks/costly.py" "$folder" "$folder" "$1" 10
}

# One network in turns: on Longshot's kernels, on PyTorch from Java, and on PyTorch from Python.
back_ends() {
  local program=dev.longshot.models.internal.emulator.FlowBenchmark
  (cd "$home" && mvn --batch-mode --quiet -Dmaven.test.skip=true -Ptorch --projects models/torch --also-make package >&2)
  for _ in 1 2 3; do
    tool "@$home/pipeline/jvm.options" $program training
    LONGSHOT_BACKEND=pytorch more_classes="$home/models/torch/target/torch/*:" \
      tool "@$home/pipeline/jvm.options" -Dorg.bytedeco.javacpp.maxPhysicalBytes=0 $program training
    "${TORCH_PYTHON:-/usr/bin/python3}" "$home/benchmarks/torch_training.py"
  done
}
