# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Splitting with random clones at the paper's settings: the baseline that GANISP is meant to beat.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.2, 2.35, 2.45, 2.55]}

estimator:
  type: splitting
  particles: 100
  replicates: 1000
  selections: 45
  weights: {type: rare-path, target: 2.0}
  cloning: {type: random, noise: 0.1}
