# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Wouters and Bouchet (2016), figures 6 and 7: weights along the fluctuation path 3 sinh(t) / sinh(2).
seed: 42
system: {type: ornstein-uhlenbeck}
event: {tail: upper, thresholds: [2.5, 3, 3.5]}

estimator:
  particles: 10000
  replicates: 50
  selections: 31
  weights:
    type: path
    times: [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0]
    values: [0.0, 0.209, 0.431, 0.68, 0.972, 1.325, 1.761, 2.308, 3.0]
