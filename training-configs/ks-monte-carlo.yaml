# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Plain Monte Carlo on Kuramoto-Sivashinsky: 200,000 trajectories.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.0, 2.2, 2.35, 2.45, 2.55]}
estimator: {type: monte-carlo, particles: 2000, replicates: 100}
