# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Wouters and Bouchet (2016), algorithm 1: each particle branches by its own weight, and the population floats.
seed: 42
system: {type: ornstein-uhlenbeck}
event: {tail: upper, thresholds: [2, 2.5, 3]}

estimator:
  particles: 1000
  replicates: 200
  selections: 15
  interacting: false
  weights: {type: fixed, c: 4}
