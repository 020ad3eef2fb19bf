# yaml-language-server: $schema=../../pipeline/src/main/resources/schemas/config.schema.json
# The same process, with clones from a GAN that is trained on its states.
system: {type: process, command: [python3, lorenz96.py]}
event: {thresholds: [1300, 1560]}
estimator:
  particles: 256
  replicates: 20
  selections: 10
  window: [1.0, 1.25]
  pilot: 1000
  weights: {type: rare-path, target: 1300}
  cloning: {type: gan, noise: 0.5}
  compare: false
snapshots: {runs: 500, transient: 0.6, spacing: 0.05}
gan: {blocks: 2, filters: 16, steps: 1000, moment_steps: 300}
