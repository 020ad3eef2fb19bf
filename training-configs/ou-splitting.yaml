# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Ornstein-Uhlenbeck, whose tail is known: P(x > 2) = 2.1539e-3 and P(x > 3) = 9.2595e-6.
# Its own noise parts the copies, so they need no perturbation.
seed: 42
system: {type: ornstein-uhlenbeck}
event: {tail: upper, thresholds: [2, 2.5, 3]}

estimator:
  type: splitting
  particles: 1000
  replicates: 200
  selections: 15
  weights: {type: fixed, c: 4}
