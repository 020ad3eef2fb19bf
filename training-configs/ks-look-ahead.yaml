# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# The far tail of the Kuramoto-Sivashinsky equation with no network to train: forecasts as the score, and small random clones.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.35, 2.45, 2.55, 2.65]}

estimator:
  particles: 100
  replicates: 2400
  selections: 9
  window: [58, 138]   # the first and last selections
  growth: 5           # the population ends five times as large
  tries: 5            # perturbed copies of each particle that are scored
  weights: {type: look-ahead, lead: 42, c: 12, target: 2.6}
  cloning: {type: random, noise: 0.1}
