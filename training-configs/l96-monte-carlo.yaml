# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Plain Monte Carlo on Lorenz 96: 2 million trajectories.
seed: 42
system: {type: lorenz96}
event: {tail: upper, thresholds: [1300, 1560, 1680, 1737, 1800]}
estimator: {type: monte-carlo, particles: 20000, replicates: 100}
