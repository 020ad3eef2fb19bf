# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# The far tail of the Kuramoto-Sivashinsky equation, by splitting with GAN-made clones.
# Sized for a CPU: it trains from nothing and finishes in under 10 minutes on 2 cores.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.2, 2.35, 2.45, 2.55]}

estimator:
  type: splitting
  particles: 100
  replicates: 1000
  selections: 59
  weights: {type: rare-path, target: 2.1}
  cloning:
    type: gan
    noise: 0.1      # stands in where the GAN was not trained
    after: 50       # the start of the stationary regime

# The snapshots and the GAN take their defaults, which `longshot check` lists.
# To skip the training, name a model that `longshot train` or an earlier run wrote:
# gan: {model: ../runs/ks-ganisp/gan.npz}
