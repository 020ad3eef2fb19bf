# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Hassanaly and Raman (2019), section 4.1: the report shows how far self-similarity holds for Kuramoto-Sivashinsky.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.2, 2.35, 2.45]}

estimator:
  particles: 2500
  replicates: 20
  pilot: 10000
  weights: {type: self-similar, target: 2.2}
