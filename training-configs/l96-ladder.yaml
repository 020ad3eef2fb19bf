# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Wouters and Bouchet (2016), figure 10: fixed weights that move the mean energy by 1, 2, 3 and 4 half deviations.
seed: 42
system: {type: lorenz96}
event: {tail: upper, thresholds: [1300, 1450, 1560, 1680, 1800, 1880]}

estimator:
  particles: 10000
  replicates: 20
  selections: 64
  weights: {type: ladder, rungs: fixed, targets: [1070, 1165, 1260, 1355]}
  cloning: {type: random, noise: 0.871}
