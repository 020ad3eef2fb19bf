# Experiment design on a command that is run once for each point, in a folder of its own. Then:  longshot run CONFIG_FILE
inputs:
  - {name: load, distribution: lognormal, mean: 10, sd: 2}
  - {name: depth, distribution: normal, mean: 0.3, sd: 0.01, bounds: [0.25, 0.35]}   # bounds: where runs are possible
blackbox:
  type: process
  command: [python3, experiment.py, "{load}", "{depth}"]   # the inputs are also in inputs.csv
  parallel: 2                   # runs at a time
  timeout: 3600                 # seconds for each
output: stress
event: {tail: upper, thresholds: [250]}
design: {iterations: 24}
