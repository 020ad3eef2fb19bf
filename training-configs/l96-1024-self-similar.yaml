# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Hassanaly and Raman (2019): Lorenz 96 in 1024 dimensions, with self-similar weights aimed four deviations out.
# For their other weights, add --set estimator.weights.type=fixed
seed: 42
system: {type: lorenz96, dimension: 1024}
event: {tail: upper, thresholds: [1060, 1075, 1090, 1109, 1120]}

estimator:
  particles: 2500
  replicates: 40
  selections: 64
  pilot: 2500
  weights: {type: self-similar, target: 1109}
  cloning: {type: random, noise: 0.871}
