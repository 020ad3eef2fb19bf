# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Every learned part of a splitter, from true runs alone. A GAN's step about the optimum of a particle swarm is each clone's kick, and a network restores the clone.
# The score is fitted by value iteration, and Gaussian processes correct it from the states that the Q-criterion picks.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.35, 2.45, 2.55, 2.65]}

estimator:
  particles: 16
  replicates: 600
  selections: 5
  window: [113, 143]   # the first and last selections
  growth: 3            # the population ends three times as large
  tries: 8             # restored copies of each particle that are scored
  weights: {type: committor, lead: 30, target: 2.45, runs: 16000, points: 90, choose: q}
  cloning: {type: gan, mode: restored, noise: 0.3, check_runs: 30000}
  pilot: 5000
  compare: false

snapshots: {runs: 12000}
restorer: {steps: 5000, tail_runs: 6000}

# A kick takes only a direction from the generator, so a small one is enough.
gan: {blocks: 1, filters: 16, steps: 1000, moment_steps: 300}
