# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Hassanaly and Raman (2019): Lorenz 96 in 64 dimensions, with self-similar weights aimed four deviations out.
# For their other weights, add --set estimator.weights.type=fixed
seed: 42
system: {type: lorenz96, dimension: 64}
event: {tail: upper, thresholds: [1350, 1400, 1450, 1512, 1560]}

estimator:
  particles: 2500
  replicates: 200
  selections: 64
  pilot: 2500
  weights: {type: self-similar, target: 1512}
  cloning: {type: random, noise: 0.871}
