# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Lorenz 96 with random clones, at the settings of Hassanaly, Glaws and King (2022). It takes seconds.
seed: 42
system: {type: lorenz96}
event: {tail: upper, thresholds: [1560, 1680, 1800]}

estimator:
  type: splitting
  particles: 100
  replicates: 2000
  selections: 64
  pilot: 10000
  weights: {type: rare-path, target: 1300}
  cloning: {type: random, noise: 0.871}
