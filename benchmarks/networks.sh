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
