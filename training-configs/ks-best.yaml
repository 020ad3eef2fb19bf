# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# The far tail of the Kuramoto-Sivashinsky equation, by what measures best: restored clones, and a score by value iteration.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.35, 2.45, 2.55, 2.65]}

estimator:
  particles: 16
  replicates: 1500
  selections: 5
  window: [113, 143]   # the first and last selections
  growth: 3            # the population ends three times as large
  tries: 8             # restored copies of each particle that are scored
  weights: {type: committor, lead: 30, target: 2.45}
  cloning: {type: restored, noise: 0.3, check_runs: 80000}
  pilot: 5000
