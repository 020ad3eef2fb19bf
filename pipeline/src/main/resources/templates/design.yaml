# Experiment design for runs that you make yourself. Describe the inputs, then repeat:
#   longshot suggest CONFIG_FILE --data runs.csv --count 4     and add the runs, with their output, to runs.csv
# When you have enough:
#   longshot fit CONFIG_FILE --data runs.csv
inputs:
  - {name: load, distribution: lognormal, mean: 10, sd: 2}
  - {name: depth, distribution: normal, mean: 0.3, sd: 0.01, bounds: [0.25, 0.35]}   # bounds: where runs are possible
# With a black box, 'longshot run' makes the runs itself:
# blackbox: {type: formula, expression: "load / depth^2"}
output: stress
event: {tail: upper, thresholds: [250]}
