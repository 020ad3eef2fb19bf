# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# The paper's ablation: each clone is one random draw from the GAN, with no search for the parent and no calibration.
# Its estimates are biased, and are marked as not reliable. Run it into ks-ganisp's folder to reuse that model.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.2, 2.35, 2.45, 2.55]}

estimator:
  type: splitting
  particles: 100
  replicates: 1000
  selections: 59
  weights: {type: rare-path, target: 2.1}
  cloning: {type: gan, noise: 0.1, after: 50, search: false, calibration: 0}
