# yaml-language-server: $schema=../pipeline/src/main/resources/schemas/config.schema.json
# Monte Carlo on Kuramoto-Sivashinsky, averaged over time: 100,000 trajectories.
# The far tail fills long after the mean has settled, which no pilot of this size can see. So the window is short, and is given.
seed: 42
system: {type: kuramoto-sivashinsky}
event: {tail: upper, thresholds: [2.35, 2.45, 2.55]}
estimator: {type: monte-carlo, average: time, from: 125, budget: 100000, particles: 100, pilot: 1000}
