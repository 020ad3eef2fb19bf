# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Wouters and Bouchet (2016), figure 5: a ladder of fixed weights, glued into one tail from 1e-3 to 1e-10.
seed: 42
system: {type: ornstein-uhlenbeck}
event: {tail: upper, thresholds: [2.15, 2.6, 3.0, 3.35, 3.65, 3.95, 4.2, 4.45]}

estimator:
  particles: 20000
  replicates: 100
  selections: 31
  weights: {type: ladder, c: [3, 4, 5, 6]}
