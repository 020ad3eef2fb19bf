# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# GANISP with the networks, batches and optimiser of Hassanaly, Glaws and King (2022).
# The whole training takes about 40 minutes on 2 cores with AVX-512, and a stopped one goes on from its checkpoint. To watch it start to learn:
#   ./longshot train training-configs/ks-ganisp-paper.yaml --set gan.steps=300
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.2, 2.35, 2.45, 2.55]}

estimator:
  type: splitting
  particles: 100
  replicates: 100
  selections: 45
  weights: {type: rare-path, target: 2.0}
  cloning:
    type: gan
    noise: 0.1
    after: 50
    swarm: {size: 40, iterations: 40}    # 1,600 evaluations per parent

snapshots: {runs: 1000, transient: 50}

gan:
  blocks: 16
  filters: 32
  latent_channels: 1
  batch_norm: true
  discriminator_filters: 8
  conditions: 64
  draws: 32
  steps: 12000        # 78 passes over 10,000 conditions
  learning_rate: 1.0e-4
  # With the paper's weights of 1000, 0.1 and 1, the content loss drowns the others: the discriminator wins, and the spectrum is far off.
  loss: {content: 3, adversarial: 0.1, diversity: 30}
