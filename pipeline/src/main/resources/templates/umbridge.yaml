# Experiment design on a model behind a UM-Bridge server. Start the server, describe its inputs in their order, then:
#   longshot check CONFIG_FILE     asks the server for the model and its sizes
#   longshot run CONFIG_FILE
inputs:
  - {name: load, distribution: lognormal, mean: 10, sd: 2}
  - {name: depth, distribution: normal, mean: 0.3, sd: 0.01, bounds: [0.25, 0.35]}   # bounds: where runs are possible
blackbox:
  type: umbridge
  url: YOUR_SERVER              # its address, with http:// and the port
  model: forward                # may be left out if the server has only one
  # config: {level: 1}          # passed to the model as it stands
  parallel: 1                   # requests at a time
output: stress
event: {tail: upper, thresholds: [250]}
design: {iterations: 24}
