# yaml-language-server: $schema=../../pipeline/src/main/resources/schemas/config.schema.json
# Lorenz 96 as a Python process. It needs NumPy.
system: {type: process, command: [python3, lorenz96.py]}
event: {thresholds: [1300, 1560]}
estimator:
  particles: 256
  replicates: 30
  selections: 20
  pilot: 1000
  weights: {type: rare-path, target: 1300}
  cloning: {type: random, noise: 0.5, check: false}
