# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Gaussian processes, trained by the Q-criterion, score the states. A GAN, taught the tail by a first round of splitting,
# makes the clones' steps about the optimum of a particle swarm.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.35, 2.45, 2.55, 2.65]}

estimator:
  particles: 100
  replicates: 500
  selections: 9
  window: [58, 138]   # the first and last selections
  growth: 5           # the population ends five times as large
  tries: 5            # perturbed copies of each particle that are scored
  weights: {type: surrogate, lead: 42, c: 12, target: 2.6}
  cloning: {type: gan, mode: controlled, noise: 0.09}
  pilot: 5000
  compare: false

# Controlled clones take only a direction from the generator, so a small one is enough.
snapshots: {runs: 2000}
gan: {blocks: 2, filters: 16, steps: 2000, moment_steps: 500, tail_rounds: 1}
