# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# GANISP on a field: how likely is a burst of dissipation in a two-dimensional flow? A GAN's step about the optimum of a particle swarm is each
# clone's kick, and a network restores the clone. The score is fitted by value iteration, and the Q-criterion picks the runs that correct it.
seed: 42
system: {type: kolmogorov, horizon: 140}   # from white noise, the flow settles in about 100
event: {tail: upper, thresholds: [0.3, 0.35]}

estimator:
  particles: 24
  replicates: 100
  selections: 5
  window: [122, 138]   # the first and last selections
  growth: 4
  tries: 4
  weights: {type: committor, target: 0.33, runs: 2000, points: 60, choose: q}
  cloning: {type: gan, mode: restored, noise: 0.25, check_runs: 2000}
  pilot: 1000
  compare: false

snapshots: {runs: 1000, transient: 100}
restorer: {steps: 1500, tail_runs: 1000}

# A kick takes only a direction from the generator, so a small one is enough.
gan: {blocks: 1, filters: 16, steps: 400, moment_steps: 200}

keep: {paths: 300, every: 50}
